"""From a table and its hierarchies to the checked table that may be published."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np

from rgather.anonymity import yardsticks
from rgather.anonymity.check import check_table
from rgather.anonymity.climbs import Climbs, climbs_of
from rgather.anonymity.column import Column, name_of, place
from rgather.anonymity.hierarchy import Numbers
from rgather.anonymity.one_column import generalise_column
from rgather.anonymity.sources import Source
from rgather.anonymity.top_down import generalise_columns
from rgather.errors import InfeasibleError, InputError
from rgather.model.settings import whole_number
from rgather.solvers.budget import Budget

if TYPE_CHECKING:
    import pandas as pd

NOT_HIDDEN = (
    "k-anonymity hides which of k rows is a person's, from someone who knows only the treated columns. "
    "It does not hide what those k rows have in common, such as one diagnosis, nor anything that the order "
    "of the rows, another column or a second release gives away."
)


@dataclass(frozen=True, eq=False)
class Release:
    """A k-anonymous table, in `records`, and what it lost.

    A cell's loss is the share of its hierarchy's height that it climbed: 0 for the true value, up to 1 for *.
    """

    records: "pd.DataFrame" = field(repr=False)
    k: int
    _columns: tuple[Column, ...] = field(repr=False)
    _published: tuple[Numbers, ...] = field(repr=False)
    # The yardsticks are worked out when first asked for, and can be stopped like the table.
    _budget: Budget = field(repr=False)

    @property
    def losses(self) -> dict[str, float]:
        """The mean loss in each treated column."""
        pairs = zip(self._columns, self._published, strict=True)
        return {column.name: column.loss(published) for column, published in pairs}

    @property
    def loss(self) -> float:
        """The mean loss of a treated cell."""
        return sum(self.losses.values()) / len(self._columns)

    @cached_property
    def lower_bound(self) -> float:
        """A loss that no k-anonymous table on these hierarchies can beat. One column reaches it."""
        if len(self._columns) == 1:
            return self.loss
        return yardsticks.lower_bound(self._columns, self.k, self._budget)

    @property
    def one_level_loss(self) -> float:
        """The usual method's loss: one level for each column, and up to 5% of the records suppressed."""
        return self._one_level.loss

    @property
    def untreated(self) -> tuple[str, ...]:
        """The columns that are published as they were."""
        treated = {column.heading for column in self._columns}
        return tuple(name_of(heading) for heading in self.records.columns if heading not in treated)

    @cached_property
    def group_sizes(self) -> tuple[int, ...]:
        """How many records share each published combination, the smallest first."""
        treated = self.records[[column.heading for column in self._columns]]
        # The index may have the name of a column, which pandas would refuse.
        return tuple(sorted(treated.reset_index(drop=True).value_counts().tolist()))

    def climbs(self, column: str) -> Climbs:
        """Who climbed where in one treated column."""
        names = list(self.losses)
        if column not in names:
            raise InputError(f"The column {column!r} was not treated. Choose from {', '.join(names)}.")
        place = names.index(column)
        return climbs_of(self._columns[place], self._published[place])

    def summary(self) -> str:
        """The release in a few lines of text."""
        sizes = self.group_sizes
        tried = "" if self._one_level.complete else ", at the best levels found"
        lines = [
            f"k = {self.k:,}: {len(self.records):,} records",
            f"groups       {len(sizes):,}, of {sizes[0]:,} to {sizes[-1]:,} records",
            f"loss         {self.loss:.4f} (0 keeps every value, 1 keeps none)",
            f"lower bound  {self.lower_bound:.4f}",
            f"one level    {self.one_level_loss:.4f} (the usual method, which may suppress "
            f"{yardsticks.SUPPRESSED_SHARE:.0%} of the records{tried})",
            "treated      " + ", ".join(f"{name} {loss:.4f}" for name, loss in self.losses.items()),
            "not treated  " + (", ".join(self.untreated) or "no column"),
        ]
        return "\n".join(lines)

    @cached_property
    def _one_level(self) -> yardsticks.OneLevel:
        return yardsticks.one_level(self._columns, self.k, self._budget)


def generalise(
    records: "pd.Series | pd.DataFrame",
    hierarchy: "Source | Mapping[Hashable, Source]",
    k: int,
    *,
    seed: int = 0,
) -> "pd.Series | pd.DataFrame":
    """Publish each value, or a broader label, so that every combination has at least k records.

    Args:
        records: A Series, or a DataFrame. The answer has the same index, and its treated values are text.
        hierarchy: For a Series, its hierarchy; for a DataFrame, one for each column to treat. A hierarchy
            is a file, a DataFrame, a Tree, "ranges", "ranges:WIDTH", "prefixes" or "flat".
        k: The fewest records that may share a combination.
        seed: Chooses which records of one value climb, where only some must.

    Raises:
        InputError: A cell is empty, or has a value that its hierarchy lacks.
        InfeasibleError: There are fewer than k records.

    Example:
        >>> import pandas as pd
        >>> generalise(pd.Series(["02139", "02138", "10001", "10001"]), "prefixes", k=2).tolist()
        ['0213*', '0213*', '10001', '10001']
    """
    import pandas as pd

    if not isinstance(records, pd.Series):
        hierarchies = cast("Mapping[Hashable, Source]", hierarchy)  # `anonymise` checks it.
        return anonymise(records, hierarchies, k, seed=seed).records
    heading = name_of(records.name)
    published = anonymise(records.to_frame(heading), {heading: hierarchy}, k, seed=seed).records
    return published[heading].rename(records.name)


def anonymise(
    records: "pd.DataFrame", hierarchies: Mapping[Hashable, Source], k: int, *, seed: int = 0
) -> Release:
    """`generalise` for a DataFrame, with a report of what was lost."""
    return release_within(records, hierarchies, k, seed, Budget())


def release_within(
    records: "pd.DataFrame", hierarchies: Mapping[Hashable, Source], k: int, seed: int, budget: Budget
) -> Release:
    """`anonymise`, for a caller that shows progress or may ask it to stop."""
    k = whole_number("k", k)
    seed = whole_number("seed", seed, least=0)
    sources = _by_heading(records, hierarchies)
    if len(records) < k:
        raise InfeasibleError(f"A group needs k = {k:,} records, and the table has {len(records):,}.")
    columns = tuple(place(records[heading], source) for heading, source in sources.items())
    # Which records climb must not follow the order of the rows, which may itself say something.
    order = np.random.default_rng(seed).permutation(len(records))
    budget.begin("Forming groups")
    if len(columns) == 1:
        vertices = np.empty_like(order)
        vertices[order] = generalise_column(columns[0].hierarchy, columns[0].homes[order], k, budget)
        published = [vertices]
    else:
        published = generalise_columns(columns, order, k, budget)
    table = records.copy()
    for column, vertices in zip(columns, published, strict=True):
        table[column.heading] = np.array(column.hierarchy.labels, dtype=object)[vertices]
    check_table(records, table, {column.heading: column.hierarchy for column in columns}, k)
    return Release(table, k, columns, tuple(published), budget)


def _by_heading(records: "pd.DataFrame", hierarchies: Mapping[Hashable, Source]) -> dict[Hashable, Source]:
    """The hierarchies under the table's own headings, which may be padded with spaces or in other case."""
    import pandas as pd

    if not isinstance(records, pd.DataFrame):
        raise InputError(f"Expected a pandas Series or DataFrame of records, not a {type(records).__name__}.")
    if not isinstance(hierarchies, Mapping) or not hierarchies:
        raise InputError("Give a hierarchy for each column to treat, as in {'age': 'ranges'}.")
    sources = {}
    for name, source in hierarchies.items():
        headings = [heading for heading in records.columns if name_of(heading) == name_of(name)]
        if not headings:
            folded = name_of(name).casefold()
            headings = [heading for heading in records.columns if name_of(heading).casefold() == folded]
        if not headings:
            known = ", ".join(repr(name_of(heading)) for heading in records.columns[:40])
            raise InputError(f"The table has no column {name!r}. Its columns are {known}.")
        if len(headings) > 1:
            raise InputError(f"The table has {len(headings):,} columns named {name!r}. Rename all but one.")
        if headings[0] in sources:
            raise InputError(f"The column {name_of(headings[0])!r} is given two hierarchies. Keep one.")
        sources[headings[0]] = source
    return sources
