"""What kind of file this is. Content decides, since `.asc`, `.txt` and `.xml` each mean several things."""

import re
import zipfile
from enum import Enum
from pathlib import Path

from hao_core.errors import InputError
from warehouse.files.text import encoding_of, first_bytes
from warehouse.files.unfinished import cut_short


class Kind(Enum):
    RASTER = "raster"
    LANDXML = "LandXML file"
    TABLE = "text table"
    WORKBOOK = "Excel workbook"
    LIDAR = "LAS or LAZ point cloud"
    DXF = "DXF drawing"
    GEOJSON = "GeoJSON file"
    GEOPACKAGE = "GeoPackage"
    SHAPEFILE = "shapefile"
    KML = "KML file"
    GPX = "GPX file"


_SIGNATURES = {
    b"LASF": Kind.LIDAR,
    b"SQLite format 3": Kind.GEOPACKAGE,
    b"\0\0\x27\x0a": Kind.SHAPEFILE,
    b"AutoCAD Binary DXF": Kind.DXF,
    b"II*\0": Kind.RASTER,
    b"MM\0*": Kind.RASTER,
}
_UNREADABLE = {
    b"AC10": "a DWG drawing. Save it as DXF, or export LandXML",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook or a DGN drawing. Save it as .xlsx, DXF or LandXML",
    b"%PDF": "a PDF. Export the data itself",
    b"\x1f\x8b": "compressed with gzip. Unpack it",
    b"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with git lfs pull",
}
_ROOTS = {"landxml": Kind.LANDXML, "kml": Kind.KML, "gpx": Kind.GPX, "vrtdataset": Kind.RASTER}
_TEXT_GRID = re.compile(r"(ncols|nrows|xllcorner|xllcenter)\s+-?\d|north:\s*-?\d|DSAA\s", re.IGNORECASE)
_HEADERLESS_GRIDS = {".bil", ".flt", ".hgt", ".dem", ".sdat", ".rst", ".dt0", ".dt1", ".dt2", ".gxf"}


def kind_of(path: Path) -> Kind:
    head = first_bytes(path, 1 << 16)
    if not head.strip():
        raise cut_short(path, "it is empty")
    if len(head) < 8 and head[:1] in b"IML":  # the start of a TIFF or a LAS file
        raise cut_short(path, f"it holds only {len(head)} bytes")
    for signature, kind in _SIGNATURES.items():
        if head.startswith(signature):
            return kind
    for signature, what in _UNREADABLE.items():
        if head.startswith(signature):
            raise InputError(f"{path}: is {what}.")
    if head.startswith(b"PK\3\4"):
        return _kind_of_archive(path)
    text = head.decode(encoding_of(head), "ignore").lstrip("\ufeff \t\r\n")
    if text.startswith("<"):
        return _kind_of_xml(path, text)
    if text.startswith("{"):
        return Kind.GEOJSON
    if re.match(r"(999\s*[\r\n].*[\r\n]\s*)*0\s+SECTION\s", text):
        return Kind.DXF
    if "\0" in text.rstrip("\0") or _TEXT_GRID.match(text) or path.suffix.lower() in _HEADERLESS_GRIDS:
        return Kind.RASTER
    return Kind.TABLE


def _kind_of_xml(path: Path, text: str) -> Kind:
    root = re.search(r"<(?:[\w.-]+:)?(\w+)", re.sub(r"<!--.*?(-->|$)", "", text, flags=re.DOTALL))
    if root and root[1].lower() in _ROOTS:
        return _ROOTS[root[1].lower()]
    raise InputError(
        f"{path}: is XML that starts with <{root[1] if root else ''}>. hao reads LandXML, KML, GPX and VRT; "
        "export one of those."
    )


def _kind_of_archive(path: Path) -> Kind:
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise cut_short(path, str(error)) from error
    if "xl/workbook.xml" in names:
        return Kind.WORKBOOK
    if any(name.lower().endswith(".kml") for name in names):
        return Kind.KML
    if any(name.lower().endswith(".shp") for name in names):
        return Kind.SHAPEFILE
    raise InputError(f"{path}: is a zip archive. Unpack it and name the file inside, or save it as .xlsx.")
