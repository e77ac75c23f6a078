import io

import openpyxl
import pytest

from rgather.formats import ReadError, ReadOptions, read_bytes


def _bytes(content):
    return content.encode() if isinstance(content, str) else content


@pytest.fixture
def reading():
    def reading(content, vertices=None, sites=None, **options):
        tables = list(map(_bytes, vertices)) if isinstance(vertices, list) else _bytes(vertices)
        return read_bytes(
            _bytes(content), "file.dat", ReadOptions(**options), tables, site_data=_bytes(sites)
        )

    return reading


@pytest.fixture
def read(reading):
    return lambda *args, **options: reading(*args, **options).tree


@pytest.fixture
def edges(read):
    """Reads a file and gives its edges as sorted triples."""

    def edges(*args, **options):
        return sorted((*sorted((e.source, e.target)), e.length) for e in read(*args, **options).edges)

    return edges


@pytest.fixture
def workbook():
    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(file := io.BytesIO())
        return file.getvalue()

    return workbook


@pytest.fixture
def refusal(read):
    """Reads a file that must be refused, and gives the error."""

    def refusal(*args, **options):
        with pytest.raises(ReadError) as caught:
            read(*args, **options)
        return caught.value

    return refusal


@pytest.fixture
def parts(refusal):
    """A refusal's kind, the option that may put it right, and the number of its row or line."""

    def parts(*args, **options):
        error = refusal(*args, **options)
        return error.kind, error.option, error.place and error.place.number

    return parts


@pytest.fixture
def noted():
    """The facts of each of a tree's notes of one kind."""
    return lambda tree, kind: [note.facts for note in tree.notes if getattr(note, "kind", None) is kind]
