"""Numbers and names as people read them."""

import html
import math
from collections.abc import Sequence
from string import ascii_uppercase

from rgather.model.result import Result
from rgather.model.settings import SETTINGS, Settings
from rgather.model.variants import METHODS

_EMS = (
    dict.fromkeys(ascii_uppercase, 0.7)
    | dict.fromkeys("fijlrtI .,:;'()·-/", 0.29)
    | dict.fromkeys("mwMW…", 0.88)
)


def number(value: float) -> str:
    """Four significant digits, and all the digits before the point."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def count(amount: int, one: str, many: str = "") -> str:
    """As in "1 user" and "2,000 users"."""
    return f"{amount:,} {one if amount == 1 else many or one + 's'}"


def listing(names: Sequence[str], most: int = 3) -> str:
    """As in "A, B and 4 more"."""
    shown = [*names[: most - 1], f"{len(names) - most + 1:,} more"] if len(names) > most else names
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def shortened(text: str, longest: int = 48) -> str:
    """A user's text on one line, cut to this length."""
    line = " ".join(text.split())
    return line if len(line) <= longest else line[: longest - 1] + "…"


def plain(text: str, longest: int = 28) -> str:
    """A user's text, shortened, in a form that Plotly does not read as markup."""
    return html.escape(shortened(text, longest), quote=False)


def cluster_label(name: str, longest: int = 34) -> str:
    """As `plain`, but it keeps a short last word, such as "group"."""
    stem, _, last = name.rpartition(" ")
    if len(name) <= longest or not stem or len(last) > 10:
        return plain(name, longest)
    return f"{plain(stem, longest - len(last) - 1)} {plain(last)}"


def text_width(text: str, size: float) -> float:
    """About how many pixels a label takes, in the widest of the figures' fonts."""
    letters = html.unescape(text.replace("<b>", "").replace("</b>", ""))
    ems = sum(_EMS.get(letter, 0.56 if letter < "\u2e80" else 1.0) for letter in letters)
    return size * ems * (1.08 if "<b>" in text else 1.0)


def probe_names(result: Result) -> list[str]:
    """A line for each probe, to choose it by."""
    return [
        f"{index + 1}: b = {number(probe.b)}, {'YES' if probe.feasible else 'NO'}"
        for index, probe in enumerate(result.trace)
    ]


def proof(result: Result) -> str:
    """What is proven about the cost."""
    if result.status == "optimal":
        return "Proven optimal"
    if result.ratio is None:
        return "No bound proven yet"
    return f"At most {math.ceil(round((result.ratio - 1) * 1000, 6)) / 10:g}% above the optimum"


def setting_words(settings: Settings, name: str) -> str:
    """One setting with its value, as in "r = 5"."""
    value = getattr(settings, name)
    short = SETTINGS[name].short
    if name in ("variant", "method"):
        return settings.variant if name == "variant" else METHODS[settings.method_used].name
    if value is None:
        return f"no {short}"
    return f"{short} = {value:{'g' if isinstance(value, float) else ',' * isinstance(value, int)}}"
