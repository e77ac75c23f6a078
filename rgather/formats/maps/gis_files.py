"""Shapefiles and GeoPackages, which GDAL reads for us through pyogrio."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from rgather.formats.base.column_names import named
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.decoding import MAX_BYTES, InputFile, check_bytes
from rgather.formats.base.limits import MAX_ROWS, check_rows, check_values
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError, listed
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.maps.layer import centres_of, layer_of, table_of_points
from rgather.formats.maps.lines import layer_content
from rgather.formats.maps.systems import system_name
from rgather.model.cells import is_missing

SHAPEFILE_START = b"\x00\x00\x27\x0a"
_SQLITE_START = b"SQLite format 3\x00"
# Where a database says what it is for, and what a GeoPackage says there.
_PURPOSE = slice(68, 70)
_GEOPACKAGE = b"GP"
# The lines, their index, their properties, their coordinate system and their encoding.
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


class _Layer(NamedTuple):
    """A layer's file, its name there, and its kind of geometry, such as "MultiLineString Z"."""

    path: Path
    name: str
    kind: str

    @property
    def may_have_lines(self) -> bool:
        return any(word in self.kind for word in ("Line", "Curve", "Unknown", "Collection"))


Layers = dict[str, _Layer]


def is_geopackage(data: bytes) -> bool:
    """Whether the content is a GeoPackage, or a zip archive with one."""
    return _is_bare_geopackage(data) or bool(_members(data, ".gpkg"))


def is_shapefile(data: bytes) -> bool:
    """Whether the content is a zip archive with a shapefile."""
    return bool(_members(data, ".shp"))


def zipped_shapefile(path: Path) -> bytes:
    """The shapefile at this path with the files beside it that belong to it, as one would upload them."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for suffix in _SHAPEFILE_PARTS:
            spellings = [path] if suffix == ".shp" else map(path.with_suffix, (suffix, suffix.upper()))
            if part := next(filter(Path.is_file, spellings), None):
                with part.open("rb") as file:
                    archive.writestr(f"layer{suffix}", file.read(MAX_BYTES + 1))
    return packed.getvalue()


def read_gis_lines(file: InputFile, options: ReadOptions, understood: Understood) -> Content:
    """The graph of the file's layer of lines. The option `vertex_sheet` may name another, of points."""
    with _opened(file.data) as layers:
        with_lines = [name for name, layer in layers.items() if layer.may_have_lines]
        name = _choose(layers, with_lines, "layer", options.layer, "lines", understood)
        table, geometries = _read(layers[name], options)
    content = layer_content(layer_of(table, geometries, options, understood), options, understood)
    others = [other for other in layers if other not in with_lines and other != name]
    if not others:
        return content
    understood.chose("vertex_sheet", NONE, [NONE, *others])
    if options.vertex_sheet in (None, NONE):
        return content
    return replace(content, find_vertices=lambda known: read_gis_points(file.data, options, understood))


def read_gis_points(data: bytes, options: ReadOptions, understood: Understood) -> FileTable:
    """A layer of points or buildings as a table, with the place of each."""
    with _opened(data) as layers:
        without_lines = [name for name, layer in layers.items() if "Line" not in layer.kind]
        name = _choose(layers, without_lines, "vertex_sheet", options.vertex_sheet, "points", understood)
        table, geometries = _read(layers[name], options)
    return table_of_points(table, centres_of(geometries), table.crs)


def _choose(
    layers: Layers, likely: Sequence[str], option: str, wanted: str | None, what: str, understood: Understood
) -> str:
    names = list(layers)
    understood.chose(option, None, names)
    fitting = [named(wanted, names, option, "layer")] if wanted else list(likely or names)
    if len(fitting) > 1:
        raise AmbiguousError(f"Which layer holds the {what}?", option, fitting)
    [name] = fitting
    understood.chose(option, name, names)
    if len(names) > 1 and not wanted:
        others = listed([other for other in names if other != name], 5)
        understood.note(ReadNote.PART_CHOSEN, f"The {what} come from the layer {name!r}, not from {others}.")
    return name


def _is_bare_geopackage(data: bytes) -> bool:
    return data.startswith(_SQLITE_START) and data[_PURPOSE] == _GEOPACKAGE


def _members(data: bytes, suffix: str) -> list[str]:
    """The files with this suffix, if the data is a zip archive. macOS adds hidden twins of them."""
    if not data.startswith(b"PK"):
        return []
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []
    return [name for name in names if name.lower().endswith(suffix) and PurePosixPath(name).name[0] != "."]


@contextmanager
def _opened(data: bytes) -> Iterator[Layers]:
    """The layers by name, in files of our own naming.

    GDAL reads many formats, some of which lead to other files. So it gets only what begins as these two do.
    """
    from pyogrio import errors, list_layers

    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        try:
            layers: Layers = {}
            for title, path in _unpacked(data, Path(folder)).items():
                for name, kind in list_layers(path):
                    shown_name = title if path.suffix == ".shp" else name
                    if name != "layer_styles":  # QGIS keeps its colours there.
                        layers[shown_name] = _Layer(path, name, kind or "")
            if not layers:
                raise ReadError("No layer of a shapefile or a GeoPackage is in this file.", kind=Fault.EMPTY)
            yield layers
        except (errors.DataSourceError, errors.DataLayerError) as error:
            raise ReadError(f"The map is damaged: {str(error).replace(folder, '')[:200]}") from None


def _unpacked(data: bytes, folder: Path) -> dict[str, Path]:
    """Write each shapefile and GeoPackage into the folder, and give its path by its name in the archive."""
    if _is_bare_geopackage(data):
        (folder / "map.gpkg").write_bytes(data)
        return {"": folder / "map.gpkg"}
    members = _members(data, ".shp") + _members(data, ".gpkg")
    stems = [PurePosixPath(member).stem for member in members]
    titles = stems if len(set(stems)) == len(stems) else members
    paths = {}
    for number, (title, member) in enumerate(zip(titles, members, strict=True)):
        parts = _parts(data, member)
        for suffix, content in parts.items():
            (folder / f"map{number}{suffix}").write_bytes(content)
        paths[title] = folder / f"map{number}{PurePosixPath(member).suffix.lower()}"
    return paths


def _parts(data: bytes, member: str) -> dict[str, bytes]:
    """By their suffixes, the contents of a member of the archive and of the files that belong to it."""
    stem, _, kind = member.lower().rpartition(".")
    suffixes = _SHAPEFILE_PARTS if kind == "shp" else (".gpkg",)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(entry.file_size for entry in archive.infolist()), ", once unpacked,")
            names = {name.lower(): name for name in archive.namelist()}
            parts = {each: archive.read(names[stem + each]) for each in suffixes if stem + each in names}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ReadError(f"The zip archive cannot be unpacked: {error}.") from None
    if not (
        parts.get(".shp", b"").startswith(SHAPEFILE_START) or _is_bare_geopackage(parts.get(".gpkg", b""))
    ):
        raise ReadError(f"{member!r} in the archive is no shapefile or GeoPackage.")
    if kind == "shp" and (missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]):
        reason = f"A shapefile is several files of one name, and this one lacks its {' and '.join(missing)}."
        raise ReadError(reason, missing=tuple(missing))
    return parts


def _read(layer: _Layer, options: ReadOptions) -> tuple[FileTable, Any]:
    """The layer's properties, and shapely's geometry or None for each row."""
    import shapely
    from pyogrio.raw import read

    # A GeoPackage is always UTF-8.
    encoding = options.encoding if layer.path.suffix == ".shp" else None
    try:
        about, ids, shapes, fields = read(
            layer.path,
            layer.name,
            encoding=encoding,
            force_2d=True,
            max_features=MAX_ROWS + 1,
            return_fids=True,
            datetime_as_string=True,
        )
    except (UnicodeError, LookupError):
        raise ReadError("The layer's text is in another encoding.", "encoding", kind=Fault.ENCODING) from None
    check_rows(len(ids))
    check_values(len(ids) * len(fields))
    if not len(ids):
        raise ReadError("The layer has no features.", kind=Fault.EMPTY)
    columns = tuple(about["fields"])
    rows: list[dict[str, Any]] = [{} for _ in ids]
    for name, values in zip(columns, fields, strict=True):
        for row, value in zip(rows, values.tolist(), strict=True):
            if isinstance(value, str) or not (isinstance(value, bytes) or is_missing(value)):
                row[name] = value
    table = FileTable(columns, rows, range(1, len(rows) + 1), ".", crs=system_name(about["crs"]))
    if shapes is None:
        shapes = [None] * len(rows)
    return table, shapely.from_wkb(shapes, on_invalid="ignore")
