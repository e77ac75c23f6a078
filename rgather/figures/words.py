"""Numbers and names as people read them."""

import html
import math

from rgather.result import Result

# Each variant's plain name, and the paper's.
VARIANT_NAMES = {
    "min-max": ("Longest trip", "min-max"),
    "min-sum": ("Total cost", "min-sum"),
    "proximity-max": ("Nearest, longest", "proximity-max"),
    "proximity-sum": ("Nearest, total", "proximity-sum"),
}
# How the question "Which should open, ..." ends.
GOALS = {
    "min-max": "so that the longest trip is as short as it can be?",
    "min-sum": "so that all trips and opening costs add up to the least?",
    "proximity-max": "if all go to the nearest one and the longest trip is to be short?",
    "proximity-sum": "if all go to the nearest one and the total cost is to be least?",
}
METHOD_NAMES = {
    "ptas": "Within 1 + ε (PTAS)",
    "three-approx": "Within 3 × (Best-or-Rest)",
    "textbook": "PTAS on the paper's table",
    "exact": "Exact",
    "milp": "Integer program (HiGHS)",
}


def number(value: float) -> str:
    """Four significant digits, and all the digits before the point."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def count(amount: int, one: str, many: str = "") -> str:
    """As in "1 user" and "2,000 users"."""
    return f"{amount:,} {one if amount == 1 else many or one + 's'}"


def plain(text: str, longest: int = 28) -> str:
    """A user's text, shortened, in a form that Plotly does not read as markup."""
    short = text if len(text) <= longest else text[: longest - 1] + "…"
    return html.escape(short, quote=False)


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
