"""A visitor's file or pasted text, the choices made about it, and what came of reading it."""

from __future__ import annotations

import threading
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from rgather.errors import RGatherError
from rgather.formats.base.options import OPTIONS, ReadOptions, Topic, about
from rgather.formats.base.refusals import ReadError, TooLargeError
from rgather.formats.base.understood import Households, Understood
from rgather.model.network import Network
from rgather.model.tree import Tree

# The options whose values are typed, each with what its empty field shows.
TYPED = {"snap": "Metres", "crs": "As in EPSG:25830"}
_GZIP_START = b"\x1f\x8b"
_ZIP_START = b"PK"
# So that all visitors' files together cost no more memory than one.
_ONE_AT_A_TIME = threading.Lock()


class File(NamedTuple):
    """A file's name and content."""

    name: str
    data: bytes


@dataclass(frozen=True)
class Request:
    """What to read. `options` are fields of `ReadOptions`. The `tables` are about vertices or points."""

    file: File
    options: dict[str, Any] = field(default_factory=dict)
    tables: tuple[File, ...] = ()
    sites: File | None = None

    def choosing(self, option: str, value: object) -> Request:
        """The request with one more choice made."""
        stale = about(*OPTIONS[option].resets)
        return replace(self, options=self._without(stale) | {option: value})

    def with_table(self, table: File) -> Request:
        """The request with one more table. It takes the place of any that has its name."""
        others = self.without_table(table)
        return replace(others, tables=(*others.tables, table))

    def without_table(self, table: File) -> Request:
        """The request without the table of this name."""
        options = self._without(("vertex_sheet", *about(Topic.VERTICES)))
        kept = tuple(each for each in self.tables if each.name != table.name)
        return replace(self, options=options, tables=kept)

    def with_sites(self, sites: File | None) -> Request:
        """The request with another table of candidate sites, or with none."""
        options = self._without(("site_sheet", "facilities", "capacity", "open_cost"))
        return replace(self, options=options, sites=sites)

    def _without(self, stale: tuple[str, ...]) -> dict[str, Any]:
        return {option: value for option, value in self.options.items() if option not in stale}


@dataclass(frozen=True)
class Outcome:
    """A graph, or else `why` there is none, and the `option` or the `repairs` that may put it right."""

    request: Request
    understood: Understood
    graph: Tree | Network | None = None
    why: str = ""
    option: str | None = None
    candidates: tuple[str, ...] = ()
    # What each would do, the best first.
    repairs: dict[str, str] = field(default_factory=dict)
    # How many loops stand between the file and a tree, if that is why there is no graph.
    loops: int = 0
    # The rows that gave the users. They stay on the server, for the download of records.
    households: Households | None = None

    @property
    def is_question(self) -> bool:
        """Whether the reader waits for a choice, and has found no fault."""
        return bool(self.candidates or self.loops) or self.option in TYPED


def _is_large(data: bytes) -> bool:
    """Whether the file may take much memory. A packed one can hold a thousand times its size."""
    is_packed = data.startswith((_GZIP_START, _ZIP_START))
    return len(data) > (1_000 if is_packed else 1_000_000)


def read(request: Request) -> Outcome:
    """Read a file. A refusal is part of the outcome, in words that suit a page."""
    from rgather.formats import read_bytes

    file = request.file
    vertex_data = [table.data for table in request.tables]
    site_data = request.sites.data if request.sites else None
    is_large = any(map(_is_large, [file.data, *vertex_data, site_data or b""]))
    try:
        with _ONE_AT_A_TIME if is_large else nullcontext():
            options = ReadOptions(**request.options)
            reading = read_bytes(file.data, file.name, options, vertex_data, site_data=site_data)
    except ReadError as error:
        return Outcome(
            request,
            error.understood,
            why=error.reason,
            option=error.option,
            candidates=error.candidates,
            repairs=dict(error.repairs),
            loops=error.facts.get("cut_edges", 0),
        )
    except TooLargeError as error:
        return Outcome(request, Understood(), why=error.reason)
    except RGatherError as error:
        return Outcome(request, Understood(), why=str(error))
    return Outcome(request, reading.understood, reading.graph, households=reading.households)
