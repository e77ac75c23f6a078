"""What the tables say about each vertex: users, facilities, costs, capacities, labels and coordinates."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rgather.formats.base.column_names import find_column, is_people, named, named_as, squash
from rgather.formats.base.options import FACILITY_RULES, NONE, USER_RULES, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError, listed
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.repairs import Draft
from rgather.formats.building.row_values import marked_rows, read_column, values_by_vertex
from rgather.formats.building.scaled_users import scaled
from rgather.formats.building.sources import Origin, Source
from rgather.model.assemble import ATTRIBUTES, leaves
from rgather.model.cells import Column, as_number, is_missing


class _Role(NamedTuple):
    """How one attribute of a vertex is chosen. The first of its `rules` is its default."""

    option: str
    plural: str
    rules: tuple[str, ...] = (NONE,)
    # Whether it changes a plan. If so, a column is never picked from among several.
    matters: bool = True


_ROLES = {
    "users": _Role("users", "users", USER_RULES),
    "facility": _Role("facilities", "candidate facilities", FACILITY_RULES),
    "open_cost": _Role("open_cost", "opening costs"),
    "capacity": _Role("capacity", "capacities"),
    "label": _Role("label", "labels", matters=False),
    "x": _Role("x", "x coordinates", matters=False),
    "y": _Role("y", "y coordinates", matters=False),
}
# What the rows of an edge list may say about a vertex, without being asked. A name there is the edge's.
_IN_EDGE_LISTS = ("users", "facility", "open_cost")
_OTHER_UNIT = re.compile(r"[(\[](?!users?|people|persons|max)", re.IGNORECASE)


class _Pick(NamedTuple):
    """A column and its table, or the name of a rule."""

    name: str
    source: Source | None = None


@dataclass(frozen=True)
class VertexData:
    """The tables about a graph's vertices. An earlier source hides a later one's column of the same name."""

    draft: Draft
    sources: Sequence[Source]
    options: ReadOptions
    understood: Understood
    # A root that is no leaf, even if it has one child.
    stem: str = ""
    # Whether rgather wrote the file, so that its columns are in no doubt.
    own_file: bool = False
    # The attributes that tables of points have given already.
    settled: frozenset[str] = frozenset()
    # Once read: the table that gave the users, with each of its rows' users.
    users_by_row: list[tuple[Source, Sequence[int]]] = field(default_factory=list)

    def attributes(self) -> dict[str, Sequence[Any]]:
        """A value for every vertex, for each attribute that the options or the tables give."""
        self._note_strays()
        # Every choice is recorded before a bad value can end the reading.
        picks = {role: self._choose(role) for role in ATTRIBUTES if role not in self.settled}
        lacks_users = "users" in picks and not picks["users"]
        if self.options.scale_users and lacks_users:
            picks["users"] = _Pick("leaves")
        given = {role: self._values(role, pick) for role, pick in picks.items() if pick}
        if given.get("capacity") and not self.options.capacity and not self.own_file:
            name = self.understood.choices["capacity"].value
            note = f"{name!r} was taken as the most users that each site may serve."
            self.understood.note(ReadNote.COLUMN_CHOSEN, note, option="capacity", column=name)
        if lacks_users and "users" not in given:
            self._suggest_users()
        if [] in (given.get("x"), given.get("y")):  # One coordinate is of no use without the other.
            given["x"] = given["y"] = []
        return {role: values for role, values in given.items() if values}

    @property
    def _records(self) -> Source | None:
        """The table whose rows can be counted as users."""
        return next((source for source in self.sources if source.may_repeat), None)

    def _note_strays(self) -> None:
        for source in self.sources:
            if source.may_repeat and (strays := set(source.owners).difference(self.draft.ids)):
                note = f"Rows for vertices outside the tree were left out: {listed(sorted(strays), 3)}."
                self.understood.note(ReadNote.PART_LEFT_OUT, note)

    def _choose(self, role: str) -> _Pick | None:
        """What the option names, or else the likeliest column. None leaves the default."""
        option = _ROLES[role].option
        rules = [rule for rule in _ROLES[role].rules if rule != "rows" or self._records]
        offered = list(dict.fromkeys([*rules, *(name for source in self.sources for name in source.columns)]))
        self.understood.chose(option, None, offered)
        wanted = getattr(self.options, option)
        pick: _Pick | None
        if not wanted:
            pick = self._likeliest(role)
        elif role == "users" and wanted == "rows" and not self._records:
            reason = "Users can be counted by rows only with a table of vertices."
            raise ReadError(reason, option, kind=Fault.BAD_OPTION)
        elif role == "facility" and (marked := self._marked_source(wanted)):
            pick = _Pick(wanted, marked)
        else:
            name = named(wanted, offered, option, "column or rule", numbered=False)
            holders = (source for source in self.sources if name in source.columns)
            pick = _Pick(name) if name in rules else _Pick(name, next(holders))
        self.understood.chose(option, pick.name if pick else rules[0], offered)
        return None if pick == _Pick(NONE) else pick

    def _marked_source(self, wanted: str) -> Source | None:
        """The table that a choice such as "kind=school" is about."""
        name, equals, _ = wanted.partition("=")
        if not equals or any(find_column(wanted, source.columns) for source in self.sources):
            return None
        return next((source for source in self.sources if find_column(name, source.columns)), None)

    def _likeliest(self, role: str) -> _Pick | None:
        for source in self.sources:
            if source.origin is Origin.EDGES and role not in _IN_EDGE_LISTS:
                continue
            if role == "label" and self._lists_households(source) and not any(self._site_rows(source)):
                continue
            for group in named_as(role, source.columns):
                if name := self._one_of(group, role, source):
                    return _Pick(name, source)
        return None

    def _lists_households(self, source: Source) -> bool:
        """Whether each row is a person or a household, whose name is not the vertex's."""
        users = self.understood.choices["users"].value
        if source is self._records and users == "rows":
            return True
        if not source.may_repeat or users not in source.columns or not source.has("label"):
            return False
        names = source.table.column(named_as("label", source.columns)[0][0])
        named_rows = {(owner, str(name)) for owner, name in zip(source.owners, names, strict=True) if name}
        return len(named_rows) > len({owner for owner, _ in named_rows})

    def _site_rows(self, source: Source) -> Sequence[bool]:
        """For each of the table's rows, whether it is marked as a candidate. Empty if it marks none."""
        mark = self.understood.choices["facilities"].value or ""
        if mark in source.columns:
            return read_column("facility", mark, source, self.options, Understood())
        return marked_rows(mark, source.table) if self._marked_source(mark) is source else []

    def _one_of(self, group: Sequence[str], role: str, source: Source) -> str | None:
        """The column to use, of those whose names suggest the role equally."""
        option, plural, _, matters = _ROLES[role]
        filled = [name for name in group if _has_values(source, name, role)]
        if not filled:
            return None
        if matters and len(filled) > 1 and role not in filled:
            raise AmbiguousError(f"Several columns could hold the {plural}.", option, filled)
        name = role if role in filled else filled[0]
        if role == "capacity":
            if not _is_about_sites(name, source):
                note = f"{name!r} was not taken as the most users at a site. It can be chosen."
                self.understood.note(ReadNote.COLUMN_UNUSED, note, columns=(name,))
                return None
        elif squash(name) != squash(role):
            note = f"The {plural} come from {name!r}."
            self.understood.note(ReadNote.COLUMN_CHOSEN, note, option=option, column=name)
        return name

    def _values(self, role: str, pick: _Pick) -> Sequence[Any]:
        """A value for each vertex, or none at all if the column was left out."""
        name, source = pick
        if source is None:
            return self._by_rule(role, name)
        if source.origin is Origin.EDGES:
            note = f"Each edge's {name!r} was given to its far end, the first to {source.owners[0]!r}."
            self.understood.note(ReadNote.COLUMN_CHOSEN, note, option=_ROLES[role].option, column=name)
        try:
            by_row = self._by_row(role, name, source)
            return values_by_vertex(role, source, by_row, self.draft.ids, self.options, self.understood)
        except ReadError as error:
            # Coordinates only decorate, and in a table made for another purpose a capacity may be in
            # megawatts. So where nobody asked for those, they do not stop the reading.
            if role not in ("x", "y", "capacity") or getattr(self.options, role):
                raise
            if role == "capacity" and (source.has("users") or source.has("facility")):
                reason = f"{error.reason} To read the file without capacities, choose none."
                raise ReadError(reason, role, kind=error.kind, place=error.place) from None
            if role == "capacity":
                self.understood.chose(role, NONE, self.understood.choices[role].candidates)
            what = "capacities" if role == "capacity" else "coordinates"
            note = f"The {what} were left out. {error.reason}"
            self.understood.note(ReadNote.COLUMN_UNUSED, note, columns=(name,))
            return []

    def _by_row(self, role: str, name: str, source: Source) -> Sequence[Any]:
        if name not in source.columns:
            return marked_rows(name, source.table)
        values = read_column(role, name, source, self.options, self.understood)
        if role == "users":
            self.users_by_row.append((source, values))
        if role == "label" and self._lists_households(source) and (are_sites := self._site_rows(source)):
            return [label if is_site else None for label, is_site in zip(values, are_sites, strict=True)]
        return values

    def _by_rule(self, role: str, rule: str) -> Sequence[Any]:
        ids = self.draft.ids
        if rule == "rows" and (source := self._records):
            ones = [1] * len(source.owners)
            counts = values_by_vertex(role, source, ones, ids, self.options, self.understood)
            if not self.options.scale_users:
                self.users_by_row.append((source, ones))
        else:
            is_leaf = leaves(ids, self.draft.edges, self.stem)
            chosen = [rule == "all" or leaf == (rule == "leaves") for leaf in is_leaf]
            if role == "facility":
                return chosen
            counts = list(map(int, chosen))
        if not self.options.scale_users:
            return counts
        column = Column("users", counts, lambda place: f"Vertex {ids[place]!r}")
        return scaled(column, self.options, self.understood).users()

    def _suggest_users(self) -> None:
        names = [
            name
            for source in self.sources
            for name in source.columns
            if is_people(name) or (source.origin is Origin.JOINED and not source.table.headed)
        ]
        if names:
            note = f"No column is named 'users'. These could be chosen as the users: {listed(names, 5)}."
            self.understood.note(ReadNote.COLUMN_UNUSED, note, columns=tuple(names))


def _has_values(source: Source, name: str, role: str) -> bool:
    values = source.table.column(name)
    if role == "label":  # "NA" can be a name.
        return any(value is not None for value in values)
    return not all(map(is_missing, values))


def _is_about_sites(name: str, source: Source) -> bool:
    """Whether a column called capacity counts users at a site, and not what a pipe carries."""
    if _OTHER_UNIT.search(name):
        return False
    if not source.root or source.has("facility"):
        return True
    # In a parent table, what is given exactly where a length is may be about the edges.
    rows = list(zip(source.owners, source.table.rows, strict=True))
    if any(is_missing(row.get(name)) for owner, row in rows if owner != source.root):
        return True
    root_row = next((row for owner, row in rows if owner == source.root), {})
    lengths = [root_row.get(column) for group in named_as("length", source.columns) for column in group]
    if not is_missing(root_row.get(name)) and not any(as_number(length) > 0 for length in lengths):
        return True
    if source.has("users"):
        question = f"{name!r} is given for each edge, as a length is. Is it the most users at a site?"
        raise AmbiguousError(question, "capacity", (name, NONE))
    return False
