"""The settings of a run, each defined once for the library, the command and the app."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple

from rgather.errors import InputError
from rgather.model.cells import as_text, shown
from rgather.model.node_link import node_id
from rgather.model.parts import MAX_MAGNITUDE, MAX_USERS, MAX_VERTICES
from rgather.model.variants import METHODS, VARIANTS

# The values that the app offers.
EPSILONS = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0)
# Below this, grid steps vanish in floating point. The method "exact" is the tool for that.
MIN_EPSILON = 1e-6
# Stands for every larger number, so that the result is finite and JSON can hold it.
_NEARLY_INFINITE = 1e300


def whole_number(name: str, value: object, least: int = 1) -> int:
    """The option's value as an int, or an error that names the option."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {shown(value)}.")
    if int(value) > MAX_MAGNITUDE:
        raise InputError(f"{name} must be {MAX_MAGNITUDE:g} or less, not {shown(value)}.")
    return int(value)


def count_outliers(outliers: int | str, users: int) -> int:
    """Turn a count, or a share such as "5%", into a count that fits an array. A share rounds down."""
    if not isinstance(outliers, str):
        return min(outliers, MAX_USERS)
    # Read as the decimal that it prints as, 29% of 100 is 29 and not 28.999...
    percent = Fraction(repr(float(outliers.removesuffix("%"))))
    return math.floor(percent * users / 100)


def _count_or_share(name: str, value: object) -> int | str:
    if not isinstance(value, str):
        return whole_number(name, value, least=0)
    text = value.strip()
    try:
        if not text.endswith("%"):
            return whole_number(name, int(text), least=0)
        percent = float(text.removesuffix("%"))
    except ValueError:
        message = f"{name} must be a count such as 3 or a share such as 5%, not {shown(text)}."
        raise InputError(message) from None
    if not 0 <= percent <= 100:
        raise InputError(f"A share of {name} must be from 0% to 100%, not {text}.")
    return text


def _positive(name: str, value: object) -> float:
    # NaN is the one value that differs from itself.
    if isinstance(value, bool) or not isinstance(value, Real) or value <= 0 or value != value:
        raise InputError(f"{name} must be a number above 0, not {shown(value)}.")
    if value < _NEARLY_INFINITE:
        return float(value)
    return _NEARLY_INFINITE


def _accuracy(name: str, value: object) -> float:
    epsilon = _positive(name, value)
    if epsilon < MIN_EPSILON:
        raise InputError(f"{name} must be {MIN_EPSILON:f} or more, not {epsilon:g}. Try the method exact.")
    return epsilon


def flag(name: str, value: object) -> bool:
    """The option's value as a bool, or an error that names the option."""
    if value not in (True, False):
        raise InputError(f"{name} must be True or False, not {shown(value)}.")
    return bool(value)


def site_ids(name: str, value: object) -> tuple[str, ...]:
    """One site or several, as sorted ids without repeats."""
    if value is None:
        return ()
    if isinstance(value, str) or not isinstance(value, Iterable):
        return site_ids(name, [value])
    ids = set()
    for site in value:
        site_id = as_id(site)
        if not site_id:
            raise InputError(f"{name} must list the ids of candidates, not {shown(site)}.")
        ids.add(site_id)
    return tuple(sorted(ids))


def as_id(node: object) -> str | None:
    """The id of the vertex that a caller means, or None. A NetworkX graph may have tuples for nodes."""
    return node_id(node) if isinstance(node, (tuple, frozenset)) else as_text(node)


def _one_of(choices: Mapping[str, object]) -> Callable[[str, object], str]:
    def rule(name: str, value: object) -> str:
        if not isinstance(value, str) or value not in choices:
            raise InputError(f"There is no {name} {shown(value)}. Choose from {', '.join(choices)}.")
        return value

    return rule


def _why_no_epsilon(settings: "Settings") -> str | None:
    method = METHODS[settings.method_used]
    if method.factor is None:
        return None
    if method.is_exact:
        return "No ε: this method is exact."
    return f"No ε: this method promises a factor of {method.factor}."


def _why_no_tidying(settings: "Settings") -> str | None:
    if VARIANTS[settings.variant].is_sum:
        return "No tidying: this variant already minimises travel."
    if settings.method_used == "three-approx":
        return "No tidying: Best-or-Rest stays as published."
    return None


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


def _setting(default: object, **about: Any) -> Any:
    """A dataclass field that carries its `Setting`."""
    return field(default=default, metadata={"about": Setting(**about)})


@dataclass(frozen=True)
class Settings:
    """The keyword arguments of `solve`. One that is disabled waits here until it applies again."""

    r: int = _setting(
        default=2,
        rule=whole_number,
        short="r",
        label="r, the fewest users at a facility",
        help="The fewest users that an open facility may serve.",
        metavar="N",
        kind=int,
        most=MAX_USERS,
    )
    variant: str = _setting(
        default="min-max",
        rule=_one_of(VARIANTS),
        short="variant",
        label="Minimise",
        help="A total is all trips plus opening costs. Proximity sends all to the nearest open facility.",
        metavar="|".join(VARIANTS),
    )
    method: str | None = _setting(
        default=None,
        rule=_one_of(METHODS),
        short="method",
        label="Method",
        help="By default the PTAS for min-max, and otherwise the exact method.",
        metavar="|".join(METHODS),
    )
    epsilon: float = _setting(
        default=0.25,
        rule=_accuracy,
        short="ε",
        label="ε, how far above the optimum",
        help="At 0.1 the plan is at most 10% worse than the best possible one. Smaller takes longer.",
        metavar="E",
        kind=float,
        why_not=_why_no_epsilon,
    )
    outliers: int | str = _setting(
        default=0,
        rule=_count_or_share,
        short="outliers",
        label="Outliers",
        help="How many users the plan may leave unserved.",
        metavar="N|P%",
        most=MAX_USERS,
    )
    max_open: int | None = _setting(
        default=None,
        rule=whole_number,
        short="most open",
        label="Most facilities open",
        help="The most facilities that may open.",
        metavar="K",
        kind=int,
        most=MAX_VERTICES,
    )
    time_limit: float | None = _setting(
        default=None,
        rule=_positive,
        short="time limit",
        label="Time limit (s)",
        help="Stop after this many seconds, with the best plan so far.",
        metavar="S",
        kind=float,
    )
    tidy: bool = _setting(
        default=True,
        rule=flag,
        short="tidying",
        label="Tidy the plan",
        help="End by cutting total travel, without lengthening the longest trip.",
        metavar="",
        kind=bool,
        why_not=_why_no_tidying,
    )
    must_open: tuple[str, ...] = _setting(
        default=(),
        rule=site_ids,
        short="kept open",
        label="Sites that must stay open",
        help="A candidate that must open, with r users like any other.",
        metavar="ID",
        kind=tuple,
    )
    must_close: tuple[str, ...] = _setting(
        default=(),
        rule=site_ids,
        short="closed",
        label="Sites that must stay closed",
        help="A candidate that may not open.",
        metavar="ID",
        kind=tuple,
    )
    capacity: int | None = _setting(
        default=None,
        rule=whole_number,
        short="capacity",
        label="Most users at a facility",
        help="The most users at a facility that has no capacity of its own.",
        metavar="N",
        kind=int,
        most=MAX_USERS,
    )

    def __post_init__(self) -> None:
        for name, setting in SETTINGS.items():
            value = getattr(self, name)
            if value is not DEFAULTS[name]:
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
        variant = VARIANTS[self.variant]
        if self.method and self.method in variant.methods:
            return self.method
        return variant.default_method

    def check_method(self) -> None:
        """Refuse a method that the variant lacks. The app lets one wait instead, until it applies again."""
        if self.method not in (None, self.method_used):
            methods = ", ".join(VARIANTS[self.variant].methods)
            raise InputError(
                f"The variant {self.variant} has no method {self.method!r}. Choose from {methods}."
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
