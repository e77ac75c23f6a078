"""What several tables of points say together about each vertex."""

from collections.abc import Mapping, Sequence
from typing import Any

from rgather.formats.base.column_names import find_column, named
from rgather.formats.base.options import FACILITY_RULES, NONE, USER_RULES, ReadOptions
from rgather.formats.base.understood import Understood
from rgather.formats.building.points.rows import PointRows
from rgather.formats.building.sources import Origin, Source

# The option for each attribute, and the values of it that are no columns.
_OPTIONS = {
    "users": ("users", USER_RULES),
    "facility": ("facilities", FACILITY_RULES),
    "open_cost": ("open_cost", (NONE,)),
    "capacity": ("capacity", (NONE,)),
    "label": ("label", (NONE,)),
}


def read_rows(
    tables: Sequence[PointRows], sources: Sequence[Source], options: ReadOptions, understood: Understood
) -> None:
    """Settle which rows are households and which are sites. `sources` are the other tables about vertices."""
    _check_chosen_columns(tables, sources, options, understood)
    for rows in tables:
        rows.read_sites(options, understood)
    users_from_points = options.users in (None, "rows") or any(rows.count_column(options) for rows in tables)
    counted_elsewhere = (
        not users_from_points
        or any(rows.count_column(options) for rows in tables)
        or any(source.origin is Origin.JOINED and source.has("users") for source in sources)
    )
    has_sites = bool(options.facilities) or any("facility" in rows.values for rows in tables)
    for rows in tables:
        says_nothing = "facility" not in rows.values and not rows.count_column(options)
        if says_nothing and counted_elsewhere and not has_sites:
            rows.take_all_as_sites()
        elif users_from_points and not rows.only_sites:
            rows.read_users(options, understood)
        rows.read_labels(options)
        rows.explain(understood)
    record_choices(tables, understood)


def _check_chosen_columns(
    tables: Sequence[PointRows], sources: Sequence[Source], options: ReadOptions, understood: Understood
) -> None:
    """Offer the columns of all the tables, and refuse an option that names none of them."""
    every_source = [*(rows.source for rows in tables), *sources]
    columns = list(dict.fromkeys(name for source in every_source for name in source.columns))
    for option, rules in _OPTIONS.values():
        understood.chose(option, None, [*rules, *columns])
        wanted = getattr(options, option)
        if not wanted or wanted in rules:
            continue
        spellings = (wanted, wanted.partition("=")[0])
        if not any(find_column(text, source.columns) for source in every_source for text in spellings):
            named(wanted, [*rules, *columns], option, "column or rule", numbered=False)


def record_choices(tables: Sequence[PointRows], understood: Understood) -> None:
    """Record what the points' columns were used for, and offer them beside any others."""
    columns = [name for rows in tables for name in rows.table.columns]
    for option, _ in _OPTIONS.values():
        earlier = understood.choices[option]
        value = next((rows.chosen[option] for rows in tables if option in rows.chosen), earlier.value)
        understood.chose(option, value, [*earlier.candidates, *columns])


def by_vertex(tables: Sequence[PointRows], options: ReadOptions) -> dict[str, Mapping[str, Any]]:
    """For each attribute that the points give, its value at the vertices that have one."""
    attributes: dict[str, dict[str, Any]] = {}
    for rows in tables:
        are_sites = rows.values.get("facility")
        for role, values in rows.values.items():
            known = attributes.setdefault(role, {})
            for row, (vertex, value) in enumerate(zip(rows.vertices, values, strict=True)):
                if role == "users":
                    known[vertex] = known.get(vertex, 0) + value
                elif value is not None and (are_sites is None or are_sites[row]):
                    known.setdefault(vertex, value)
    if options.facilities in FACILITY_RULES:
        attributes.pop("facility", None)
    return dict(attributes)
