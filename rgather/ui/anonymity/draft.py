"""A visitor's records and choices. They stay in the server's memory: no link or browser store gets them."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from rgather.anonymity import schemes
from rgather.anonymity.column import name_of
from rgather.anonymity.records import Records, read_records
from rgather.anonymity.sources import HierarchyFile, Source
from rgather.anonymity.survey import made_up_survey, survey_hierarchies
from rgather.errors import RGatherError
from rgather.ui.session.store import visitors

# As a column's scheme: its hierarchy is a file.
FROM_FILE = "file"
_CELLS_LOOKED_AT = 1_000


def _survey() -> Records:
    return Records(made_up_survey(), delimiter=",", notes=())


@dataclass
class Draft:
    """At first the made-up survey. `treated` has each treated column's scheme, by the column's name."""

    records: Records = field(default_factory=_survey)
    # None for the made-up survey.
    file_name: str | None = None
    treated: dict[str, str] = field(default_factory=dict)
    files: dict[str, HierarchyFile] = field(default_factory=dict)
    k: int = 5
    shown: str | None = None
    # Why the last upload was refused.
    refusal: str | None = None
    uploads: int = 0

    def __post_init__(self) -> None:
        for heading, source in survey_hierarchies().items():
            name = name_of(heading)
            if isinstance(source, HierarchyFile):
                self.treated[name] = FROM_FILE
                self.files[name] = source
            else:
                self.treated[name] = str(source)

    @property
    def columns(self) -> dict[str, int]:
        """Each column's place in the table, by its name."""
        return {name_of(heading): place for place, heading in enumerate(self.records.frame.columns)}

    def load(self, name: str, content: bytes) -> None:
        """Take a new table. One that cannot be read leaves the present one as it is."""
        try:
            self.records = read_records(content, name)
        except RGatherError as error:
            self.refusal = str(error)
            return
        if self.file_name is None:
            self.treated = {}
            self.files = {}
        self.file_name = name
        self.refusal = None
        self.uploads += 1
        self.treat([column for column in self.treated if column in self.columns])

    def treat(self, columns: list[str]) -> None:
        """Treat just these columns. One that is new gets the scheme that suits its cells."""
        self.treated = {column: self.treated.get(column) or self._suitable(column) for column in columns}

    def waiting_for_files(self) -> list[str]:
        """The columns whose hierarchy has yet to be uploaded."""
        return [
            name for name, scheme in self.treated.items() if scheme == FROM_FILE and name not in self.files
        ]

    def hierarchies(self) -> dict[Hashable, Source]:
        """What `anonymise` takes."""
        return {
            name: self.files[name] if scheme == FROM_FILE else scheme for name, scheme in self.treated.items()
        }

    def _suitable(self, column: str) -> str:
        cells = [cell.strip() for cell in self.records.frame.iloc[:_CELLS_LOOKED_AT, self.columns[column]]]
        numbers = [cell for cell in cells if schemes.is_number(cell)]
        if 2 * len(numbers) <= len(cells):
            return schemes.FLAT
        has_leading_zero = any(cell.startswith("0") and cell[1:2].isdigit() for cell in numbers)
        return schemes.PREFIXES if has_leading_zero else schemes.RANGES


def draft() -> Draft:
    """This visitor's."""
    return visitors(Draft)
