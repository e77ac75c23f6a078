"""Numbers and names as people read them."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_uppercase

from rgather.model.graph import Graph
from rgather.model.result import Result
from rgather.model.settings import SETTINGS, Settings
from rgather.model.variants import METHODS

# The widths of letters, as shares of the type's size.
_LETTER_WIDTHS = (
    dict.fromkeys(ascii_uppercase, 0.7)
    | dict.fromkeys("fijlrtI .,:;'()·-/", 0.29)
    | dict.fromkeys("mwMW…", 0.88)
)
_USUAL_LETTER_WIDTH = 0.56
# From here on, Unicode has the square signs of East Asian scripts.
_FIRST_SQUARE_LETTER = "\u2e80"
_BOLD_WIDENING = 1.08
_LONGEST_KEPT_WORD = 10
_LONGEST_UNIT = 12
_WHOLE_METRES_FROM = 100


def number(value: float) -> str:
    """Four significant digits, and all the digits before the point."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def round_length(most: float) -> float:
    """The largest of 1, 2, 5, 10, 20 and so on, or of their tenths, that is not above this."""
    power = 10.0 ** math.floor(math.log10(most))
    return next((digit * power for digit in (5, 2) if digit * power <= most), power)


def measured(length: float, graph: Graph) -> str:
    """A length with the graph's unit, if that is known, as in "258 m"."""
    if graph.unit == "m" and length >= _WHOLE_METRES_FROM:
        length = round(length)
    return f"{number(length)} {shortened(graph.unit, _LONGEST_UNIT)}".rstrip()


def cost_words(result: Result, cost: float) -> str:
    """A cost of this result's kind. A sum has no unit, as it adds opening costs to lengths."""
    return number(cost) if result.problem.is_sum else measured(cost, result.problem.graph)


def count(amount: int, one: str, many: str = "") -> str:
    """As in "1 user" and "2,000 users"."""
    if amount == 1:
        return f"1 {one}"
    return f"{amount:,} {many or one + 's'}"


def listing(names: Sequence[str], most: int = 3) -> str:
    """As in "A, B and 4 more"."""
    shown = list(names)
    if len(names) > most:
        shown = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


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
    if len(name) <= longest or not stem or len(last) > _LONGEST_KEPT_WORD:
        return plain(name, longest)
    return f"{plain(stem, longest - len(last) - 1)} {plain(last)}"


@dataclass(frozen=True)
class Wording:
    """What a figure calls users and facilities, and how it writes names. The methods give Plotly's markup."""

    user: str = "user"
    users: str = "users"
    facility: str = "facility"
    facilities: str = "facilities"
    whole_names: bool = False
    underscores: bool = True

    def say(self, template: str) -> str:
        """A phrase such as "Open {facility}" in these words. `{Users}` has a capital."""
        words = {
            "user": self.user,
            "users": self.users,
            "facility": self.facility,
            "facilities": self.facilities,
        }
        words["Users"] = self.users[:1].upper() + self.users[1:]
        return html.escape(template.format(**words), quote=False)

    def count_users(self, amount: int) -> str:
        """As in "12 users"."""
        return count(amount, self.say("{user}"), self.say("{users}"))

    def name(self, name: str, longest: int = 28) -> str:
        """A vertex's name, cut to this length unless names are whole."""
        return plain(self._spaced(name), len(name) if self.whole_names else longest)

    def site(self, name: str, longest: int = 34) -> str:
        """As `name`, but cut as a `cluster_label` is."""
        return cluster_label(self._spaced(name), len(name) if self.whole_names else longest)

    def _spaced(self, name: str) -> str:
        return name if self.underscores else name.replace("_", " ")


def is_bold(label: str) -> bool:
    """Whether a label, in Plotly's markup, is in bold. That marks a name which the text speaks of."""
    return "<b>" in label


def without_markup(label: str) -> str:
    """The letters that Plotly shows for a label."""
    return html.unescape(label.replace("<b>", "").replace("</b>", ""))


def text_width(text: str, size: float) -> float:
    """About how many pixels a label takes, in the widest of the figures' fonts."""
    width = size * sum(map(_letter_width, without_markup(text)))
    return width * _BOLD_WIDENING if is_bold(text) else width


def _letter_width(letter: str) -> float:
    if letter >= _FIRST_SQUARE_LETTER:
        return 1.0
    return _LETTER_WIDTHS.get(letter, _USUAL_LETTER_WIDTH)


def probe_names(result: Result) -> list[str]:
    """A line for each probe, to choose it by."""
    return [
        f"{index + 1}: b = {number(probe.b)}, {'YES' if probe.feasible else 'NO'}"
        for index, probe in enumerate(result.trace)
    ]


def proof(result: Result) -> str:
    """What is proven about the cost, with the conditions under which it holds."""
    if result.status == "optimal":
        return result.problem.qualified("Proven optimal")
    if result.ratio is None:
        return "No bound proven yet"
    if result.status == "feasible":
        return result.problem.qualified(f"Proven within {_percent_above(result.ratio)} of the optimum")
    return result.problem.qualified(f"At most {_percent_above(result.ratio)} above the optimum")


def conclusion(result: Result) -> str:
    """The cost, and how good that is, in plain sentences."""
    measure = "total cost" if result.problem.is_sum else "longest trip"
    cost = f"The {measure} is {cost_words(result, result.cost)}"
    if result.status == "optimal":
        return f"{cost}, and {result.problem.qualified('no plan')} does better."
    if result.ratio is None:
        return f"{cost}. No bound is proven yet."
    return (
        f"{cost}, at most {_percent_above(result.ratio)} above the optimum: "
        f"{result.problem.qualified('no plan')} gets under {cost_words(result, result.lower_bound)}."
    )


def _percent_above(ratio: float) -> str:
    # Rounded up, so that the claim stays true, but not for the last digits' noise.
    tenths_of_a_percent = math.ceil(round((ratio - 1) * 1000, 6))
    return f"{max(1, tenths_of_a_percent) / 10:g}%"


def setting_words(settings: Settings, name: str) -> str:
    """One setting with its value, as in "r = 5"."""
    value = getattr(settings, name)
    short = SETTINGS[name].short
    if name == "variant":
        return settings.variant
    if name == "method":
        return METHODS[settings.method_used].name
    if value is None:
        return f"no {short}"
    if isinstance(value, float):
        return f"{short} = {value:g}"
    if isinstance(value, int):
        return f"{short} = {value:,}"
    return f"{short} = {value}"
