"""Joins each further table to the network: by its ids, or by the places of its points."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rgather.formats.base.column_names import TOTALS, find_column, named, squash
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.edge_ends import Ends
from rgather.formats.base.options import BY_PLACE, NONE, ROW_NUMBER, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.join import Naming, join, namings_of
from rgather.formats.building.points.attributes import read_rows
from rgather.formats.building.points.chance_ids import IdMatch
from rgather.formats.building.points.chart import find_chart, with_system
from rgather.formats.building.points.fit import Fit, best_fit
from rgather.formats.building.points.ground import Attached, Ground
from rgather.formats.building.points.placing import place
from rgather.formats.building.points.rows import PointRows
from rgather.formats.building.repairs import Draft
from rgather.formats.building.row_values import account_for_unmatched
from rgather.formats.building.sources import Origin, Source
from rgather.formats.maps.coordinates import Located, has_coordinates, locations_in


class SecondTable(NamedTuple):
    """A table beside the network. In the one of sites, each row is a candidate."""

    table: FileTable
    only_sites: bool = False
    # Whether its rows are the points of the network's own map.
    is_own: bool = False


@dataclass
class Joining:
    """A connected network, and the tables that have been joined to it so far."""

    draft: Draft
    content: Content
    ends: Ends
    # The tables that were joined by id come before the file's own.
    sources: list[Source]
    namings: list[Naming]
    options: ReadOptions
    understood: Understood
    # The tables of points, and of sites however they were joined.
    points: list[PointRows] = field(default_factory=list)
    ground: Ground | None = None
    attached: Attached | None = None

    def join_all(self, tables: Sequence[SecondTable]) -> None:
        """Join the tables. One with a row for each vertex is first, as the others may need its places."""
        self._check_chosen_axes(tables)
        in_order = sorted(tables, key=lambda each: (each.only_sites, self._misfit(each.table)))
        keyed = self._table_of_chosen_key(in_order)
        by_place = []
        for second in in_order:
            options = self.options if second is keyed else replace(self.options, vertex_id=None)
            if fit := self._fit(second, options):
                table, fit = _without_total(second.table, fit, self.understood)
                self.points.append(PointRows(table, second.only_sites))
                by_place.append((self.points[-1], fit))
            else:
                self._join_by_id(second, options)
        if self.points:
            read_rows(self.points, self.sources, self.options, self.understood)
        for rows in self.points:
            if rows.vertices:
                source = Source(rows.table, rows.vertices, (), Origin.JOINED)
                account_for_unmatched(
                    "facility", source, rows.are_sites, self.draft.ids, self.options, self.understood
                )
        if by_place and self.ground:
            self.attached = place(by_place, self.ground, self.options, self.understood)
            self.draft = self.attached.draft

    def _misfit(self, table: FileTable) -> int:
        return abs(len(table.rows) - len(self.draft.ids))

    def _table_of_chosen_key(self, tables: Sequence[SecondTable]) -> SecondTable | None:
        """The one table that the option `vertex_id` is about."""
        wanted = self.options.vertex_id or ""
        if wanted == BY_PLACE:
            tables = [second for second in reversed(tables) if not second.only_sites] or tables
        holders = [second for second in tables if find_column(wanted, second.table.columns)]
        return next(iter(holders or tables), None)

    def _check_chosen_axes(self, tables: Sequence[SecondTable]) -> None:
        every_table = [*(second.table for second in tables), *(source.table for source in self.sources)]
        columns = list(dict.fromkeys(name for table in every_table for name in table.columns))
        for axis, wanted in (("x", self.options.x), ("y", self.options.y)):
            if tables and wanted and wanted != NONE and not find_column(wanted, columns):
                named(wanted, [NONE, *columns], axis, "column or rule", numbered=False)

    def _fit(self, second: SecondTable, options: ReadOptions) -> Fit | None:
        """How the table's points lie on the network, or None if it is to be joined by its ids."""
        table = second.table
        if options.vertex_id not in (None, BY_PLACE) or NONE in (options.x, options.y):
            return None
        must_place = second.is_own or options.vertex_id == BY_PLACE
        x, y = (find_column(wanted or "", table.columns) for wanted in (options.x, options.y))
        match = None
        locations: list[Located] = []
        if x or y or has_coordinates(table):
            match = None if must_place else IdMatch.of(table, self.namings, options)
            if match and match.is_telling:
                return None
            locations = locations_in(table, x, y)
        ground = self._find_ground(locations) if locations else None
        if ground is None:
            is_meant_for_a_map = bool(locations or self.content.places)
            if must_place or (is_meant_for_a_map and self._names_no_vertex(table, options)):
                raise _cannot_place(table, has_points=bool(locations), has_x=bool(x))
            return None

        fit = best_fit(locations, ground, options)
        if match and match.holds(fit, ground):
            if fit.distance > ground.reach and ground.chart.crs:
                note = "The second table's coordinates are not on the network's map, so its ids were used."
                self.understood.note(ReadNote.COLUMN_UNUSED, note, columns=fit.located.columns)
            return None
        if not second.only_sites:
            self._record_choice_of_place(table, fit)
        if match and fit.distance <= ground.reach:
            note = f"The points were joined by place, and not by {match.key!r}, which matches ids by chance."
            self.understood.note(ReadNote.COLUMN_UNUSED, note, columns=(match.key,))
        return fit

    def _record_choice_of_place(self, table: FileTable, fit: Fit) -> None:
        self.understood.chose("vertex_id", BY_PLACE, [BY_PLACE, *table.columns])
        if len(fit.located.columns) == 2:
            for axis, name in zip("xy", fit.located.columns, strict=True):
                self.understood.chose(axis, name, table.columns)

    def _find_ground(self, locations: Sequence[Located]) -> Ground | None:
        """Lay the network out on its map, if it has one."""
        if self.ground is None:
            chart = find_chart(self.content, self.ends, self.sources)
            if chart and not chart.places.keys().isdisjoint(self.draft.ids):
                stated = max((located.crs for located in locations), key=bool)
                self.ground = Ground(self.draft, with_system(chart, stated, self.options))
        return self.ground

    def _names_no_vertex(self, table: FileTable, options: ReadOptions) -> bool:
        try:
            join(table, self.namings, options, Understood())
        except ReadError as error:
            return error.kind is Fault.UNKNOWN_VERTEX and ROW_NUMBER not in error.candidates
        return False

    def _join_by_id(self, second: SecondTable, options: ReadOptions) -> None:
        source = join(second.table, self.namings, options, self.understood)
        if self.content.places or self.ground:
            chosen = self.understood.choices["vertex_id"]
            self.understood.chose("vertex_id", chosen.value, [*chosen.candidates, BY_PLACE])
        if second.only_sites:
            self.points.append(PointRows(source.table, only_sites=True, vertices=list(source.owners)))
            return
        self.sources.insert(0, source)
        self.namings += namings_of([], [source])[1:]


def _cannot_place(table: FileTable, has_points: bool, has_x: bool) -> ReadError:
    """The refusal of a table that can be joined neither by place nor by its ids."""
    if has_points:
        reason = (
            "The table of points cannot be joined: it names no vertex, and the network has no coordinates. "
            "Give the vertices' coordinates as one more table."
        )
        return ReadError(reason, kind=Fault.UNKNOWN_VERTEX)
    option, what = ("y", "latitude, or y") if has_x else ("x", "longitude, or x")
    question = (
        f"The second table names no vertex, and has no evident coordinates. Which column is its {what}?"
    )
    return AmbiguousError(question, option, table.columns, kind=Fault.UNKNOWN_VERTEX)


def _without_total(table: FileTable, fit: Fit, understood: Understood) -> tuple[FileTable, Fit]:
    """Without a last row such as "Total", which has no place."""
    *points, last = fit.located.points
    if last or not any(squash(str(cell)) in TOTALS for cell in table.rows[-1].values()):
        return table, fit
    understood.note(ReadNote.ROWS_SKIPPED, "The last row of the table of points, a total, was skipped.")
    return table.only(range(len(points))), fit._replace(located=fit.located._replace(points=points))
