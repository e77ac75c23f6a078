"""Names that the app still imports from here."""

from rgather.formats.base.options import REPAIRS, USER_RULES
from rgather.formats.base.refusals import ReadError as RepairError

__all__ = ["REPAIRS", "USER_RULES", "RepairError"]
