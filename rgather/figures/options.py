"""Settings in a few plain words."""

from collections.abc import Sequence

from rgather.figures.words import count, setting_words
from rgather.model.settings import Settings
from rgather.model.tree import Tree


def short(name: str, longest: int = 40) -> str:
    """A name, cut to fit a sentence or a cell."""
    return name if len(name) <= longest else name[: longest - 1] + "…"


def listed(tree: Tree, ids: Sequence[str], most: int = 3) -> str:
    """As in "Mill", "Mill and Barn" and "Mill, Barn and 12 more"."""
    names = [short(tree.vertex(v).name) for v in ids[: most if len(ids) <= most else most - 1]]
    names += [f"{len(ids) - len(names):,} more"] * (len(ids) > most)
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def option_words(settings: Settings, name: str, tree: Tree) -> str:
    """One setting with its value, as in "at most 3 open" and "Mill closed"."""
    value = getattr(settings, name)
    match name:
        case "must_open" | "must_close":
            sites = listed(tree, value) if 0 < len(value) < 3 else count(len(value), "site")
            return f"{sites} {'kept open' if name == 'must_open' else 'closed'}"
        case "capacity" if value:
            return f"at most {count(value, 'user')} each"
        case "max_open":
            return f"at most {value:,} open" if value else "any number open"
        case "outliers":
            return f"{value} outliers" if isinstance(value, str) else count(value, "outlier")
        case "tidy":
            return "tidied" if value else "not tidied"
        case "time_limit":
            return f"stop after {value:g} s"
    return setting_words(settings, name)
