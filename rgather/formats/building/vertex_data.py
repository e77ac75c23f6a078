"""What the tables say about each vertex: users, facilities, costs, labels and coordinates."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from rgather.errors import InputError
from rgather.formats.base.column_names import is_people, named, squash, tiers
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import plain_numbers
from rgather.formats.base.options import FACILITY_RULES, NONE, USER_RULES, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, ReadError, listed
from rgather.formats.base.understood import Understood
from rgather.model.assemble import ATTRIBUTES, leaves
from rgather.model.cells import Column, as_number, is_missing
from rgather.model.parts import Edge

_RULES = {"users": USER_RULES, "facility": FACILITY_RULES}
_REPEATING = ("joined", "records")
_EMPTY = {"users": 0, "facility": False, "open_cost": 0.0}
_COMBINE: dict[str, Callable[[Any, Any], Any]] = {"users": operator.add, "facility": operator.or_}
_WHAT = {
    "users": "users",
    "facility": "candidate facilities",
    "open_cost": "opening costs",
    "capacity": "capacities",
    "label": "labels",
}
_OTHER_UNIT = re.compile(r"[(\[](?!users?|people|persons|max)", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    """A table whose rows describe vertices: `owners` has each row's vertex, and `columns` what may be used.

    `kind` is "own" for a file's nodes or a parent table, "joined" for a second table, "records" for a
    file's rows or points, any number to a vertex, and "edges" for an edge list in which each row leads to a
    vertex of its own.
    """

    table: FileTable
    owners: Sequence[str]
    columns: Sequence[str]
    kind: str
    # The root, if each other row also describes the edge above its vertex.
    top: str = ""

    def place(self, row: int) -> str:
        """The row, as a sentence's subject."""
        owner = self.owners[row]
        if not self.table.numbers:
            return f"Vertex {owner!r}"
        table = " of the table of vertices" if self.kind == "joined" else ""
        return f"Row {self.table.numbers[row]:,}{table} (vertex {owner!r})"


@dataclass(frozen=True)
class VertexData:
    """The tables about a tree's vertices. An earlier source hides a later one's column of the same name."""

    ids: Sequence[str]
    edges: Sequence[Edge]
    sources: Sequence[Source]
    options: ReadOptions
    understood: Understood
    stem: str = ""
    # Whether rgather wrote the file, so that its columns are in no doubt.
    own_file: bool = False

    def attributes(self) -> dict[str, Sequence[Any]]:
        """A value for every vertex, for each attribute that the options or the tables give."""
        for source in self.sources:
            if source.kind in _REPEATING and (strays := set(source.owners) - set(self.ids)):
                self._note(f"Rows for vertices outside the tree were left out: {listed(sorted(strays), 3)}.")
        # Every choice is recorded before a bad value can end the reading.
        chosen = {role: self._choose(role) for role in ATTRIBUTES}
        given = {role: self._values(role, *choice) for role, choice in chosen.items() if choice}
        if given.get("capacity") and not self.options.capacity and not self.own_file:
            name = self.understood.choices["capacity"].value
            self._note(f"{name!r} was taken as the most users that each site may serve.")
        if "users" not in given:
            self._suggest_users()
        if [] in (given.get("x"), given.get("y")):
            given["x"] = given["y"] = []
        return {role: values for role, values in given.items() if values}

    def _note(self, note: str) -> None:
        self.understood.notes.append(note)

    def _choose(self, role: str) -> tuple[str, Source | None] | None:
        """The column and its table, or a rule, or None for the default."""
        option = "facilities" if role == "facility" else role
        rules = [rule for rule in _RULES.get(role, (NONE,)) if rule != "rows" or self._joined]
        columns = {name: source for source in reversed(self.sources) for name in source.columns}
        offered = list(dict.fromkeys([*rules, *(name for source in self.sources for name in source.columns)]))
        self.understood.chose(option, None, offered)
        choice: tuple[str, Source | None] | None
        if not (wanted := getattr(self.options, option)):
            choice = self._likeliest(role, option)
        elif role == "users" and wanted == "rows" and not self._joined:
            raise ReadError("Users can be counted by rows only with a table of vertices.", option)
        else:
            name = named(wanted, offered, option, "column or rule", numbered=False)
            choice = (name, None if name in rules else columns[name])
        self.understood.chose(option, choice[0] if choice else rules[0], offered)
        return None if choice == (NONE, None) else choice

    def _is_about_sites(self, name: str, source: Source) -> bool:
        """Whether a column called capacity counts users at a site, and not what a pipe carries."""
        if _OTHER_UNIT.search(name):
            return False
        if source.kind != "own" or self._has("facility", source):
            return True
        rows = list(zip(source.owners, source.table.rows, strict=True))
        if not source.top or any(is_missing(row.get(name)) for owner, row in rows if owner != source.top):
            return True
        # In a parent table, what is given wherever a length is may be about the edges.
        top = next((row for owner, row in rows if owner == source.top), {})
        lengths = [top.get(column) for group in tiers("length", source.columns) for column in group]
        if not is_missing(top.get(name)) and not any(as_number(length) > 0 for length in lengths):
            return True
        if self._has("users", source):
            question = f"{name!r} is given for each edge, as a length is. Is it the most users at a site?"
            raise AmbiguousError(question, "capacity", (name, NONE))
        return False

    @staticmethod
    def _has(role: str, source: Source) -> bool:
        return bool(tiers(role, source.columns))

    @property
    def _joined(self) -> Source | None:
        return next((source for source in self.sources if source.kind in _REPEATING), None)

    def _likeliest(self, role: str, option: str) -> tuple[str, Source] | None:
        for source in self.sources:
            if source.kind == "edges" and role not in _EMPTY:
                continue
            for group in tiers(role, source.columns):
                blank = (lambda value: value is None) if role == "label" else is_missing
                filled = [name for name in group if not all(map(blank, source.table.column(name)))]
                filled = [name for name in filled if name == role] or filled
                if len(filled) > 1 and role in (*_EMPTY, "capacity"):
                    raise AmbiguousError(f"Several columns could hold the {_WHAT[role]}.", option, filled)
                if not filled:
                    continue
                if role == "capacity" and not self._is_about_sites(filled[0], source):
                    self._note(f"{filled[0]!r} was not taken as the most users at a site. It can be chosen.")
                    continue
                if role != "capacity" and squash(filled[0]) != squash(role):
                    self._note(f"The {_WHAT.get(role, role + ' coordinates')} come from {filled[0]!r}.")
                return filled[0], source
        return None

    def _values(self, role: str, name: str, source: Source | None) -> Sequence[Any]:
        if source is None:
            return self._by_rule(role, name)
        if source.kind == "edges":
            self._note(f"Each edge's {name!r} was given to its far end, the first to {source.owners[0]!r}.")
        try:
            return self._spread(role, source, ATTRIBUTES[role](self._column(role, name, source)))
        except InputError as error:
            # Coordinates only decorate, and in a table made for another purpose a capacity may be in
            # megawatts. So where nobody asked for those, they do not stop the reading.
            if role not in ("x", "y", "capacity") or getattr(self.options, role):
                raise
            if role == "capacity":
                if self._has("users", source) or self._has("facility", source):
                    raise ReadError(
                        f"{error} To read the file without capacities, choose none.", role
                    ) from None
                self.understood.chose(role, NONE, self.understood.choices[role].candidates)
            self._note(f"The {_WHAT.get(role, 'coordinates')} were left out. {error}")
            return []

    def _column(self, role: str, name: str, source: Source) -> Column:
        if role == "label":
            source.table.check_calculated(name)
            return Column(name, source.table.column(name), source.place)
        values = plain_numbers(
            source.table, name, self.options, self.understood, whole=role in ("users", "capacity")
        )
        marks = [value for value in values if value is not None and is_missing(value)]
        if marks and role in ("users", "open_cost"):
            self._note(f"In {name!r}, {marks[0]!r} was read as 0.")
        return Column(name, values, source.place)

    def _by_rule(self, role: str, rule: str) -> Sequence[Any]:
        if rule == "rows" and (source := self._joined):
            return self._spread(role, source, [1] * len(source.owners))
        kind = int if role == "users" else bool
        return [
            kind(rule == "all" or leaf == (rule == "leaves"))
            for leaf in leaves(self.ids, self.edges, self.stem)
        ]

    def _spread(self, role: str, source: Source, values: Sequence[Any]) -> list[Any]:
        """From a value for each row to a value for each vertex."""
        known = set(self.ids)
        combine = _COMBINE.get(role)
        by_vertex: dict[str, Any] = {}
        repeated, lost = None, 0
        for row, (owner, value) in enumerate(zip(source.owners, values, strict=True)):
            if owner not in known and self.options.largest_piece:
                lost += value if role == "users" else 0
            elif owner not in known and combine and value:
                has = "users" if role == "users" else "a facility"
                raise InputError(
                    f"{source.place(row)} has {has}, but is not connected: no edge names that vertex."
                )
            if by_vertex.get(owner) is None:
                by_vertex[owner] = value
            elif source.kind == "own" and (combine or by_vertex[owner] != value):
                raise InputError(f"{source.place(row)} describes a vertex that an earlier row describes.")
            elif role == "open_cost" and value and by_vertex[owner] not in (0, value):
                raise InputError(f"{source.place(row)} has another opening cost than an earlier row.")
            elif role == "capacity":
                if value not in (None, by_vertex[owner]):
                    raise InputError(f"{source.place(row)} has another capacity than an earlier row.")
            else:
                repeated = owner
                by_vertex[owner] = combine(by_vertex[owner], value) if combine else by_vertex[owner] or value
        if lost:
            self._note(f"Users outside the largest piece were left out ({lost:,}).")
        if repeated is not None and role == "users":
            self._note(f"A vertex with several rows, such as {repeated!r}, has the users of them all.")
        return [by_vertex.get(vertex, _EMPTY.get(role)) for vertex in self.ids]

    def _suggest_users(self) -> None:
        names = [
            name
            for source in self.sources
            for name in source.columns
            if is_people(name) or (source.kind == "joined" and not source.table.headed)
        ]
        if names:
            self._note(f"No column is named 'users'. These could be chosen as the users: {listed(names, 5)}.")
