"""Joins each further table to the network: by its ids, or by the places of its points."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rgather.formats.base.column_names import TOTALS, find_column, squash
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.edge_ends import Ends
from rgather.formats.base.options import BY_PLACE, NONE, ROW_NUMBER, ReadOptions
from rgather.formats.base.refusals import Fault, ReadError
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
from rgather.formats.maps.coordinates import Located, locations_in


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

    def _fit(self, second: SecondTable, options: ReadOptions) -> Fit | None:
        """How the table's points lie on the network, or None if it is to be joined by its ids."""
        if options.vertex_id not in (None, BY_PLACE):
            return None
        must_place = second.is_own or options.vertex_id == BY_PLACE
        match = None if must_place else IdMatch.of(second.table, self.namings, options)
        if match and match.is_telling:
            return None
        locations = self._locations(second.table)
        if not locations or not self._find_ground(locations):
            if must_place or (locations and not match):
                self._explain_no_place(second.table, has_points=bool(locations), options=options)
            return None
        assert self.ground
        fit = best_fit(locations, self.ground, options)
        if match and match.holds(fit, self.ground):
            return None
        if not second.only_sites or "vertex_id" not in self.understood.choices:
            self.understood.chose("vertex_id", BY_PLACE, [BY_PLACE, *second.table.columns])
        if match and fit.distance <= self.ground.reach:
            note = (
                f"The points are joined by place. Their {match.key!r} matches ids, but of vertices elsewhere."
            )
            self.understood.note(ReadNote.COLUMN_UNUSED, note, columns=(match.key,))
        return fit

    def _locations(self, table: FileTable) -> list[Located]:
        x, y = (find_column(wanted or "", table.columns) for wanted in (self.options.x, self.options.y))
        if NONE in (self.options.x, self.options.y):
            return []
        return locations_in(table, x, y)

    def _find_ground(self, locations: Sequence[Located]) -> bool:
        """Lay the network out on its map, if it has one."""
        if self.ground is None:
            chart = find_chart(self.content, self.ends, self.sources)
            if chart and not chart.places.keys().isdisjoint(self.draft.ids):
                stated = max((located.crs for located in locations), key=bool)
                self.ground = Ground(self.draft, with_system(chart, stated, self.options))
        return self.ground is not None

    def _explain_no_place(self, table: FileTable, has_points: bool, options: ReadOptions) -> None:
        """Refuse a table that can be joined neither by place nor by its ids."""
        if options.vertex_id != BY_PLACE:
            try:
                join(table, self.namings, options, Understood())
            except ReadError as error:
                if error.kind is not Fault.UNKNOWN_VERTEX or ROW_NUMBER in error.candidates:
                    return
            else:
                return
        if has_points:
            reason = (
                "The table of points names no vertex, and the network has no coordinates to join it by. "
                "Give the vertices' coordinates as one more table."
            )
            raise ReadError(reason, kind=Fault.UNKNOWN_VERTEX)
        reason = "The table of vertices has no coordinates. Which columns hold them?"
        raise ReadError(reason, "x", kind=Fault.MISSING_VALUE, candidates=table.columns)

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


def _without_total(table: FileTable, fit: Fit, understood: Understood) -> tuple[FileTable, Fit]:
    """Without a last row such as "Total", which has no place."""
    *points, last = fit.located.points
    if last or not any(squash(str(cell)) in TOTALS for cell in table.rows[-1].values()):
        return table, fit
    understood.note(ReadNote.ROWS_SKIPPED, "The last row of the table of points, a total, was skipped.")
    return table.only(range(len(points))), fit._replace(located=fit.located._replace(points=points))
