"""The settings of a run, each defined once for the library, the command and the app."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple

from rgather.errors import InputError
from rgather.model.cells import as_text, shown
from rgather.model.parts import MAX_USERS, MAX_VERTICES
from rgather.model.variants import METHODS, VARIANTS

# The values that the app offers.
EPSILONS = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0)
# Below this, grid steps vanish in floating point. The method "exact" is the tool for that.
MIN_EPSILON = 1e-6


def whole_number(name: str, value: object, least: int = 1) -> int:
    """The option's value as an int, or an error that names the option."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def count_outliers(outliers: int | str, users: int) -> int:
    """Turn a count, or a share such as "5%", into a count. A share rounds down."""
    if not isinstance(outliers, str):
        return outliers
    return math.floor(Fraction(repr(float(outliers[:-1]))) * users / 100)


def _count_or_share(name: str, value: object) -> int | str:
    if not isinstance(value, str):
        return whole_number(name, value, 0)
    text = value.strip()
    try:
        if not text.endswith("%"):
            return whole_number(name, int(text), 0)
        percent = float(text[:-1])
    except ValueError:
        raise InputError(f"{name} must be a count such as 3 or a share such as 5%, not {text!r}.") from None
    if not 0 <= percent <= 100:
        raise InputError(f"A share of {name} must be from 0% to 100%, not {text}.")
    return text


def _positive(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value <= 0 or value != value:
        raise InputError(f"{name} must be a number above 0, not {value!r}.")
    return float(value) if value < 1e300 else 1e300


def _accuracy(name: str, value: object) -> float:
    if (epsilon := _positive(name, value)) < MIN_EPSILON:
        raise InputError(f"{name} must be {MIN_EPSILON:f} or more, not {epsilon:g}. Try the method exact.")
    return epsilon


def _flag(name: str, value: object) -> bool:
    if value not in (True, False):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def site_ids(name: str, value: object) -> tuple[str, ...]:
    several = isinstance(value, Iterable) and not isinstance(value, str)
    given = [*value] if several else [] if value is None else [value]  # type: ignore[misc]
    # A NetworkX graph may have tuples for nodes.
    ids = [str(site) if isinstance(site, tuple) else as_text(site) or "" for site in given]
    if "" in ids:
        raise InputError(f"{name} must list the ids of candidates, not {shown(given[ids.index('')])}.")
    return tuple(sorted(set(ids)))


def _one_of(choices: Mapping[str, object]) -> Callable[[str, object], str]:
    def rule(name: str, value: object) -> str:
        if not isinstance(value, str) or value not in choices:
            raise InputError(f"There is no {name} {value!r}. Choose from {', '.join(choices)}.")
        return value

    return rule


def _why_no_epsilon(settings: "Settings") -> str | None:
    factor = METHODS[settings.method_used].factor
    promise = "is exact" if factor == 1 else f"promises a factor of {factor}"
    return f"No ε: this method {promise}." if factor else None


def _why_no_tidying(settings: "Settings") -> str | None:
    if VARIANTS[settings.variant].is_sum:
        return "No tidying: this variant already minimises travel."
    return "No tidying: Best-or-Rest stays as published." if settings.method_used == "three-approx" else None


class Setting(NamedTuple):
    """One field of `Settings`. `rule` checks a value, and returns it in its usual form.

    `short` names the setting in a sentence, and `label` on its control. The command reads a `metavar` as
    this `kind`. Controls and links stop at `most`. `why_not` gives the reason for being disabled, if any.
    """

    rule: Callable[[str, Any], Any]
    short: str
    label: str
    help: str
    metavar: str
    kind: type = str
    most: int | None = None
    why_not: Callable[["Settings"], str | None] = lambda settings: None


def _setting(default: object, *about: Any, **more: Any) -> Any:
    return field(default=default, metadata={"about": Setting(*about, **more)})


@dataclass(frozen=True)
class Settings:
    """The keyword arguments of `solve`. One that is disabled waits here until it applies again."""

    r: int = _setting(
        2, whole_number, "r", "r, the fewest users at a facility",
        "The fewest users that an open facility may serve.", "N", int, MAX_USERS,
    )  # fmt: skip
    variant: str = _setting(
        "min-max", _one_of(VARIANTS), "variant", "Minimise",
        "A total is all trips plus opening costs. Proximity sends all to the nearest open facility.",
        "|".join(VARIANTS),
    )  # fmt: skip
    method: str | None = _setting(
        None, _one_of(METHODS), "method", "Method",
        "By default the PTAS for min-max, and otherwise the exact method.", "|".join(METHODS),
    )  # fmt: skip
    epsilon: float = _setting(
        0.25, _accuracy, "ε", "ε, how far above the optimum",
        "At 0.1 the plan is at most 10% worse than the best possible one. Smaller takes longer.", "E", float,
        why_not=_why_no_epsilon,
    )  # fmt: skip
    outliers: int | str = _setting(
        0, _count_or_share, "outliers", "Outliers",
        "How many users the plan may leave unserved.", "N|P%", str, MAX_USERS,
    )  # fmt: skip
    max_open: int | None = _setting(
        None, whole_number, "most open", "Most facilities open",
        "The most facilities that may open.", "K", int, MAX_VERTICES,
    )  # fmt: skip
    time_limit: float | None = _setting(
        None, _positive, "time limit", "Time limit (s)",
        "Stop after this many seconds, with the best plan so far.", "S", float,
    )  # fmt: skip
    tidy: bool = _setting(
        True, _flag, "tidying", "Tidy the plan",
        "End by cutting total travel, without lengthening the longest trip.", "", bool,
        why_not=_why_no_tidying,
    )  # fmt: skip
    must_open: tuple[str, ...] = _setting(
        (), site_ids, "kept open", "Sites that must stay open",
        "A candidate that must open, with r users like any other.", "ID", tuple,
    )  # fmt: skip
    must_close: tuple[str, ...] = _setting(
        (), site_ids, "closed", "Sites that must stay closed", "A candidate that may not open.", "ID", tuple,
    )  # fmt: skip
    capacity: int | None = _setting(
        None, whole_number, "capacity", "Most users at a facility",
        "The most users at a facility that has no capacity of its own.", "N", int, MAX_USERS,
    )  # fmt: skip

    def __post_init__(self) -> None:
        for name, setting in SETTINGS.items():
            if (value := getattr(self, name)) is not DEFAULTS[name]:
                object.__setattr__(self, name, setting.rule(name, value))

    def updated(self, data: Mapping[str, Any]) -> "Settings":
        """These settings, changed by data from a link or a file. Raises `InputError` on any bad value."""
        if unknown := data.keys() - SETTINGS.keys():
            raise InputError(f"There is no setting {min(unknown)!r}.")
        changed = replace(self, **data)
        for name in data:
            value = getattr(changed, name)
            most = SETTINGS[name].most
            if most and isinstance(value, int) and value > most:
                raise InputError(f"{name} must be {most:,} or less.")
        return changed

    @property
    def method_used(self) -> str:
        """The method if the variant has it, and otherwise the variant's default."""
        methods = VARIANTS[self.variant].methods
        return (
            self.method if self.method and self.method in methods else VARIANTS[self.variant].default_method
        )

    def why_not(self, name: str) -> str | None:
        """Why this setting is disabled, or None if it applies."""
        return SETTINGS[name].why_not(self)

    def in_force(self) -> "Settings":
        """These settings with the method named, and those that are disabled at their defaults."""
        disabled = {name: DEFAULTS[name] for name in SETTINGS if self.why_not(name)}
        return replace(self, method=self.method_used, **disabled)

    def arguments(self) -> dict[str, Any]:
        """For `solve(tree, **settings.arguments())`."""
        return asdict(self.in_force())


SETTINGS: dict[str, Setting] = {each.name: each.metadata["about"] for each in fields(Settings)}
DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Settings)}
