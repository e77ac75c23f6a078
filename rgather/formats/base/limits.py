"""What one file may cost. A few bytes can stand for many values, so the size of the file is not enough."""

from rgather.errors import LimitError
from rgather.model.parts import MAX_VERTICES

MAX_ROWS = 1_000_000
MAX_COLUMNS = 2_000
MAX_VALUES = 10_000_000
# Empty cells count too: a sheet of a few bytes can claim billions of them.
MAX_CELLS = 20_000_000
# Records need not have the same keys, and each column that is looked at costs a pass over them all.
_MAX_SPARSE_CELLS = 100_000_000


def check_rows(count: int) -> None:
    """Refuse more rows than the limit."""
    if count > MAX_ROWS:
        raise LimitError(f"The table is past the limits of {MAX_ROWS:,} rows and {MAX_VERTICES:,} vertices.")


def check_values(count: int) -> None:
    """Refuse more cells, attributes or items than the limit."""
    if count > MAX_VALUES:
        raise LimitError(f"The file holds more values than the limit of {MAX_VALUES:,}.")


def check_cells(count: int) -> None:
    """Refuse a table or a workbook with more cells than the limit."""
    if count > MAX_CELLS:
        raise LimitError(f"The file has more cells than the limit of {MAX_CELLS:,}, empty ones included.")


def check_records(rows: int, keys: int) -> None:
    """Refuse records that would make too large a table."""
    check_rows(rows)
    if rows * keys > _MAX_SPARSE_CELLS:
        raise LimitError(
            f"{rows:,} records with {keys:,} keys are past the limit of {_MAX_SPARSE_CELLS:,} cells."
        )
