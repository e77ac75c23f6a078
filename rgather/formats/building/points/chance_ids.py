"""Whether a table that has both ids and coordinates is joined by its ids, or they match by chance."""

import re
from collections.abc import Sequence

import numpy as np

from rgather.formats.base.column_names import is_people, is_vertex_word, named_as, squash
from rgather.formats.base.content import FileTable
from rgather.formats.base.edge_ends import id_column
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import ReadError
from rgather.formats.base.understood import Understood
from rgather.formats.building.join import Naming, are_row_numbers, join
from rgather.formats.building.points.fit import Fit
from rgather.formats.building.points.ground import Ground
from rgather.formats.building.sources import Source

# What anything may be numbered by: 7, B, n12.
_COMMON_ID = re.compile(r"[A-Za-z]?\d{0,5}(?:\.0)?")
# The share of the rows that counts as nearly all.
_NEARLY_ALL = 0.8
# A row agrees with its id if that vertex is at most this much farther than the nearest.
_DETOUR = 1.5


class IdMatch:
    """What would come of joining a table by its ids."""

    def __init__(self, source: Source, key: str, ids: Sequence[str]) -> None:
        self.key = key
        self._vertex_count = len(ids)
        known = set(ids)
        self._named = {row: owner for row, owner in enumerate(source.owners) if owner in known}
        self._values = id_column(source.table, key)

    @classmethod
    def of(cls, table: FileTable, namings: Sequence[Naming], options: ReadOptions) -> "IdMatch | None":
        """None if no one column names a vertex in nearly all rows, or names nearly all vertices."""
        trial = Understood()
        try:
            source = join(table, namings, options, trial)
        except ReadError:
            return None
        match = cls(source, trial.choices["vertex_id"].value or "", list(namings[0]))
        return match if match._names_most_rows or match._names_most_vertices else None

    @property
    def _names_most_rows(self) -> bool:
        return len(self._named) >= _NEARLY_ALL * len(self._values)

    @property
    def _names_most_vertices(self) -> bool:
        return len(set(self._named.values())) >= _NEARLY_ALL * self._vertex_count

    @property
    def is_telling(self) -> bool:
        """Whether it cannot be chance: the column is called bus or node, or holds names or long numbers."""
        is_called_so = is_vertex_word(self.key) and not squash(self.key).startswith("point")
        are_rare = not all(_COMMON_ID.fullmatch(self._values[row]) for row in self._named)
        return (is_called_so and not self._counts_other_things) or are_rare

    @property
    def _counts_other_things(self) -> bool:
        """Whether it runs 1, 2, 3, but not over the vertices."""
        is_row_for_each = self._names_most_rows and self._names_most_vertices
        return are_row_numbers(self._values) and not is_row_for_each

    def holds(self, fit: Fit, ground: Ground) -> bool:
        """Whether the coordinates bear the ids out, or are of another drawing and so cannot gainsay them."""
        if fit.distance <= ground.reach:
            return self._agrees(fit, ground)
        is_called_so = bool(named_as("id", [self.key])) or is_vertex_word(self.key)
        are_distinct = len(set(self._values)) == len(self._values) and not is_people(self.key)
        return (is_called_so or are_distinct) and not self._counts_other_things

    def _agrees(self, fit: Fit, ground: Ground) -> bool:
        points = fit.points(ground)
        places = ground.chart.places
        pairs = [
            (point, places[name])
            for row, name in self._named.items()
            if name in places and (point := points[row])
        ]
        own = [point for point, _ in pairs]
        named = [place for _, place in pairs]
        to_named = np.hypot(*(ground.plane.flat(own) - ground.plane.flat(named)).T)
        to_nearest = ground.distances(own, to_vertices=True)
        agreeing = to_named <= _DETOUR * to_nearest + ground.same_place
        return bool(agreeing.sum() >= _NEARLY_ALL * len(pairs))
