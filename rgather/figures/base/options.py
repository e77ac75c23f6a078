"""Settings and sites in a few plain words."""

from collections import Counter
from collections.abc import Iterable, Sequence

from rgather.figures.base.words import count, listing, setting_words, shortened
from rgather.model.naming import cluster_names, vertex_name
from rgather.model.network import Network
from rgather.model.result import Solution
from rgather.model.settings import SETTINGS, Settings
from rgather.model.tree import Tree
from rgather.model.variants import method_name

_ON_NETWORK = {
    "ptas": "Spanning trees, by the PTAS",
    "three-approx": "Spanning trees, by Best-or-Rest",
    "textbook": "Spanning trees, by the plain table",
    "exact": "Spanning trees, each exactly",
}


def site_names(graph: Tree | Network, solution: Solution) -> dict[str, str]:
    """A short name for each open facility. Two that would look alike once cut end in their ids."""
    names = {site: shortened(name) for site, name in cluster_names(graph, solution).items()}
    uses = Counter(names.values())
    return {site: name if uses[name] == 1 else f"{name} ({shortened(site)})" for site, name in names.items()}


def short_name(graph: Tree | Network, vertex_id: str) -> str:
    """A vertex's name for a sentence or a table."""
    return shortened(vertex_name(graph, vertex_id))


def listed(graph: Tree | Network, ids: Sequence[str], most: int = 3) -> str:
    """As in "Mill", "Mill and Barn" and "Mill, Barn and 12 more"."""
    # Those beyond the first few are only counted, so they need no name.
    return listing([*(short_name(graph, v) for v in ids[:most]), *ids[most:]], most)


def method_words(method: str, graph: Tree | Network) -> str:
    """What to call a method on this graph."""
    return network_method_name(method) if graph.loops else method_name(method)


def network_method_name(method: str) -> str:
    """On a network the tree methods promise nothing, so their names must not."""
    return _ON_NETWORK.get(method) or method_name(method)


def option_words(settings: Settings, name: str, graph: Tree | Network) -> str:
    """One setting with its value, as in "at most 3 open" and "Mill closed"."""
    value = getattr(settings, name)
    match name:
        case "must_open" | "must_close":
            rule = "kept open" if name == "must_open" else "closed"
            return f"{_name_or_count(graph, value)} {rule}"
        case "capacity":
            return f"at most {count(value, 'user')} each" if value else "any number of users each"
        case "max_open":
            return f"at most {value:,} open" if value else "any number open"
        case "outliers":
            return f"{value} outliers" if isinstance(value, str) else count(value, "outlier")
        case "method":
            return method_words(settings.method_used, graph)
        case "tidy":
            return "tidied" if value else "not tidied"
        case "time_limit":
            return f"stop after {value:g} s"
    return setting_words(settings, name)


def _name_or_count(graph: Tree | Network, sites: Sequence[str]) -> str:
    if not sites:
        return "none"
    if len(sites) == 1:
        return shortened(listed(graph, sites), 22)
    return count(len(sites), "site")


def change_words(
    before: Settings, after: Settings, graph: Tree | Network, names: Iterable[str] = SETTINGS
) -> str:
    """What is new among the named settings, as in "Mill closed, r = 90". `graph` is for `after`."""
    before = before.in_force()
    after = after.in_force()
    said = []
    for name in differing(before, after, names):
        old = getattr(before, name)
        new = getattr(after, name)
        if not isinstance(new, tuple):
            said.append(option_words(after, name, graph))
            continue
        added = set(new) - set(old)
        if added:
            said.append(option_words(after.updated({name: added}), name, graph))
        still_pinned = {*after.must_open, *after.must_close}
        freed = sorted(site for site in old if site in graph.index and site not in still_pinned)
        if freed:
            said.append(f"{listed(graph, freed)} freed")
    return ", ".join(said)


def differing(first: Settings, second: Settings, names: Iterable[str] = SETTINGS) -> list[str]:
    """The settings in force that differ, but for those that only follow from another."""
    first = first.in_force()
    second = second.in_force()
    unlike = [name for name in names if getattr(first, name) != getattr(second, name)]
    # Another variant brings its own method.
    if "variant" in unlike and "method" in unlike:
        unlike.remove("method")
    return [name for name in unlike if not first.why_not(name) and not second.why_not(name)]
