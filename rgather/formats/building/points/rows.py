"""What each row of a table of points is: a household with its users, a candidate site, or both."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from rgather.formats.base.column_names import find_column, is_people, named_as, squash
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import is_numeric
from rgather.formats.base.edge_ends import id_column
from rgather.formats.base.options import FACILITY_RULES, NONE, USER_RULES, ReadOptions
from rgather.formats.base.refusals import AmbiguousError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.row_values import marked_rows, read_column
from rgather.formats.building.scaled_users import scaled
from rgather.formats.building.sources import Origin, Source
from rgather.model.cells import NO, YES, Column, as_number, is_missing

_SITE = re.compile(r"(?:is)?(?:candidate)?(?:site|shelter|facility|candidate)s?")
_NAME = re.compile(r".*name|title|nombre|nom|address|site|shelter|facility|household")
_HOUSEHOLD_SIZE = re.compile(r"(?:household|hh|family)size|occupants|members|pupils|students|patients")
# More different values than this are no kinds of row.
_MOST_KINDS = 12


@dataclass
class PointRows:
    """A table of points. `values` has a value in each row, for each attribute that the table gives."""

    table: FileTable
    # Whether the table was given as the one of sites.
    only_sites: bool = False
    values: dict[str, Sequence[Any]] = field(default_factory=dict)
    # By option, the column or rule that was used.
    chosen: dict[str, str] = field(default_factory=dict)
    # Each row's vertex, or "" for a row that is left out.
    vertices: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        columns = self.table.columns
        by_words = [name for name in columns if _NAME.fullmatch(squash(name))]
        likely = [*chain(*named_as("label", columns)), *by_words, *chain(*named_as("id", columns))]
        self._name_column = next((name for name in likely if not _holds_flags(self.table, name)), "")
        origin = Origin.SITES if self.only_sites else Origin.POINTS
        self.source = Source(self.table, id_column(self.table, self._name_column), columns, origin)

    @property
    def are_sites(self) -> Sequence[bool]:
        """For each row, whether it is a candidate site."""
        return self.values.get("facility") or [False] * len(self.table.rows)

    @property
    def users(self) -> Sequence[int]:
        """Each row's users."""
        return self.values.get("users") or [0] * len(self.table.rows)

    def find(self, wanted: str | None) -> str | None:
        """The column that an option's value names in this table, if it does."""
        return find_column(wanted, self.table.columns) if wanted else None

    def count_column(self, options: ReadOptions) -> str | None:
        """The column that counts each row's users."""
        if self.only_sites or options.users in USER_RULES:
            return None
        if options.users:
            return self.find(options.users)
        columns = self.table.columns
        people = [name for name in columns if is_people(name) or _HOUSEHOLD_SIZE.fullmatch(squash(name))]
        counts = [name for name in people if is_numeric(self.table, name)]
        return _only(next(iter(named_as("users", columns)), counts), "users", "users")

    def read_sites(self, options: ReadOptions, understood: Understood) -> None:
        """Find which rows are sites, if any are marked so, and their costs and capacities."""
        for role, plural in (("capacity", "capacities"), ("open_cost", "opening costs")):
            wanted = getattr(options, role)
            likely = next(iter(named_as(role, self.table.columns)), [])
            if name := self.find(wanted) if wanted else _only(likely, role, plural):
                self.chosen[role] = name
                self.values[role] = read_column(role, name, self.source, options, understood)
        wanted = None if options.facilities in FACILITY_RULES else options.facilities
        mark = self._chosen_mark(wanted) if wanted else self._likeliest_mark()
        if mark:
            self.chosen["facilities"] = mark
            self.values["facility"] = self._marked(mark, options, understood)
        elif self.only_sites:
            self.take_all_as_sites()
        elif "capacity" in self.values and not wanted:
            self.values["facility"] = self._with_capacity()

    def take_all_as_sites(self) -> None:
        """Make each row a candidate site."""
        self.values["facility"] = [True] * len(self.table.rows)

    def _with_capacity(self) -> list[bool]:
        """A house may have 0 in a column of capacities, where a site has more."""
        return [bool(capacity) for capacity in self.values["capacity"]]

    def _chosen_mark(self, wanted: str) -> str | None:
        return wanted if self.find(wanted) or self.find(wanted.partition("=")[0]) else None

    def _likeliest_mark(self) -> str | None:
        """A column of flags called facility or shelter, or else one of kinds, as in "kind=shelter"."""
        table = self.table
        called_so = [name for name in table.columns if _SITE.fullmatch(squash(name))]
        flags = [name for name in called_so if _holds_flags(table, name)]
        plainly = [] if self.only_sites else next(iter(named_as("facility", table.columns)), [])
        if flags or plainly or self.only_sites:
            return _only(flags or plainly, "facilities", "candidate facilities")
        for name in table.columns:
            kinds = set(id_column(table, name))
            sites = sorted(kind for kind in kinds if _SITE.fullmatch(squash(kind)))
            if sites and len(kinds) <= _MOST_KINDS and name != self._name_column:
                return f"{name}={'|'.join(sites)}"
        return None

    def _marked(self, mark: str, options: ReadOptions, understood: Understood) -> Sequence[bool]:
        if name := self.find(mark):
            return read_column("facility", name, self.source, options, understood)
        return marked_rows(mark, self.table)

    def read_users(self, options: ReadOptions, understood: Understood) -> None:
        """Count each row's users. A household without a count is one, and a site without one has none."""
        name = self.count_column(options)
        cells = self.table.column(name or "")
        uncounted = [
            is_missing(cell) and not is_site for cell, is_site in zip(cells, self.are_sites, strict=True)
        ]
        if not name and not any(uncounted):
            return
        users: Sequence[int] = list(map(int, uncounted))
        if options.scale_users and any(uncounted):
            users = scaled(Column("users", users, self.source.subject), options, understood).users()
        if name:
            counted = read_column("users", name, self.source, options, understood)
            users = [count + more for count, more in zip(counted, users, strict=True)]
        if name and any(uncounted):
            note = f"Households with no {name!r} count as one user each ({sum(uncounted):,})."
            understood.note(ReadNote.VALUES_READ_AS, note, count=sum(uncounted))
        self.chosen["users"] = name or "rows"
        self.values["users"] = users

    def read_labels(self, options: ReadOptions) -> None:
        """The sites' names. A household's name is private, unless its column is chosen and no site marked."""
        chosen = self.find(options.label)
        name = chosen or self._name_column
        are_named = self.values.get("facility") or [bool(chosen)] * len(self.table.rows)
        if options.label == NONE or not name or not any(are_named):
            return
        self.chosen["label"] = name
        labels = zip(id_column(self.table, name), are_named, strict=True)
        self.values["label"] = [_as_name(label) if is_named else None for label, is_named in labels]

    def explain(self, understood: Understood) -> None:
        """Say what the table was taken to hold."""
        households = sum(map(bool, self.users))
        sites = sum(self.are_sites)
        parts = []
        if self.chosen.get("users") == "rows":
            parts.append(f"{_counted(households, 'household')}, each counted as one user")
        elif "users" in self.chosen:
            users = f"{_counted(sum(self.users), 'user')} by {self.chosen['users']!r}"
            parts.append(f"{_counted(households, 'household')} with {users}")
        if sites:
            parts.append(_counted(sites, "candidate site"))
            if "facilities" in self.chosen:
                parts[-1] += f" by {self.chosen['facilities']!r}"
            if "capacity" in self.chosen:
                parts[-1] += f", each serving at most its {self.chosen['capacity']!r}"
        if parts:
            note = f"The {self.source.title} has {', and '.join(parts)}."
            understood.note(ReadNote.POINTS_READ_AS, note, users=sum(self.users), sites=sites)


def _only(columns: Sequence[str], option: str, plural: str) -> str | None:
    if len(columns) > 1:
        raise AmbiguousError(f"Several columns could hold the {plural}.", option, columns)
    return next(iter(columns), None)


def _holds_flags(table: FileTable, name: str) -> bool:
    cells = {str(cell).lower() for cell in table.column(name) if not is_missing(cell)}
    return bool(cells) and all(cell in YES | NO or as_number(cell) in (0, 1) for cell in cells)


def _as_name(label: str) -> str | None:
    return f"Site {label}" if label.isdigit() else label or None


def _counted(count: int, thing: str) -> str:
    return f"1 {thing}" if count == 1 else f"{count:,} {thing}s"
