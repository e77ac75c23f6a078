import io

import openpyxl
import pytest

from rgather.formats import ReadOptions, read_bytes


def _bytes(content):
    return content.encode() if isinstance(content, str) else content


@pytest.fixture
def reading():
    def reading(content, vertices=None, **options):
        return read_bytes(_bytes(content), "file.dat", ReadOptions(**options), _bytes(vertices))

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
