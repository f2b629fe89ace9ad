"""Opens a raster with only those GDAL drivers that read a local file and nothing else."""

import glob
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio._err import CPLE_BaseError
from rasterio.windows import Window

from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.crs.proj_data import gdal_environment
from warehouse.crs.reference import Reference, parse_crs
from warehouse.files.limits import LARGEST_NUMBER, LINE_FILE_BYTES, SURVEY_TEXT_BYTES
from warehouse.files.text import first_bytes, text_blocks
from warehouse.files.unfinished import cut_short
from warehouse.files.xml_stream import local_name, parse_xml
from warehouse.study_file.sources import UNITS, unit_named
from warehouse.surveys.survey import NoHeightsError, Raster, Survey, corners_of
from warehouse.surveys.tiff_tags import tags_are_cut

_DRIVERS = [
    *("GTiff", "AAIGrid", "GRASSASCIIGrid", "GSAG", "GSBG", "GS7BG", "HFA", "AIG", "EHdr", "ENVI", "USGSDEM"),
    *("SRTMHGT", "DTED", "SAGA", "RST", "GPKG", "netCDF", "JP2OpenJPEG", "PNG", "BT", "BAG", "GXF", "ZMap"),
    *("HF2", "NWT_GRD", "PCRaster", "RRASTER", "SIGDEM", "Terragen", "Leveller", "RMF", "ILWIS", "LCP"),
]
_TEXT_GRIDS = {"AAIGrid": 1, "GRASSASCIIGrid": 1, "GXF": 1, "GSAG": -1}  # and the order of their rows
_SETTINGS = {
    "AAIGRID_DATATYPE": "Float64",  # GDAL would guess whole numbers from the first rows
    "GRASSASCIIGRID_DATATYPE": "Float64",
    "GTIFF_REPORT_COMPD_CS": "YES",  # for the unit of height
    "GDAL_CACHEMAX": 256 << 20,
    "GDAL_VRT_ENABLE_PYTHON": "NO",
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
}


def _check_sidecars(path: Path) -> None:
    """GDAL opens a mask or an overview beside a raster with any driver, those for web services included."""
    for side in path.parent.glob(f"{glob.escape(path.name)}.*"):
        if side.suffix.lower() in (".msk", ".ovr") and first_bytes(side, 2) not in (b"II", b"MM", b"EH"):
            raise InputError(f"{side}: is not a TIFF, as a mask or overview must be. Delete it.")


def _is_tiff(path: Path) -> bool:
    return first_bytes(path, 4) in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def _is_virtual(path: Path) -> bool:
    return first_bytes(path).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")


def _members(path: Path) -> list[Path]:
    """The tiles of a VRT, once each is known to be a plain raster on a disk."""
    members = []
    for element in parse_xml(path, text_blocks(path, LINE_FILE_BYTES)).iter():
        names = {local_name(element).lower(), *(name.lower() for name in element.attrib)}
        if names & {"subclass", "sourcedataset", "openoptions"} or "sourcefilename" in map(
            str.lower, element.attrib
        ):
            raise InputError(f"{path}: is a VRT that does more than join tiles. Convert it to a GeoTIFF.")
        if "sourcefilename" in names:
            text = element.text or ""
            member = path.parent / text if element.get("relativeToVRT") == "1" else Path(text)
            if re.match(r"[\\/]{2}|/vsi|\w{2,}:", text) or not member.is_file() or _is_virtual(member):
                raise InputError(
                    f'{path}: its tile "{text}" is not a raster on this disk. List the tiles instead.'
                )
            with opened_raster(member):
                members.append(member)
    return list(dict.fromkeys(members))


@contextmanager
def _as_plain_text(path: Path) -> Iterator[Path]:
    """GDAL does not know a text grid that an editor saved with a byte-order mark, so it is given a copy."""
    if not first_bytes(path, 3).startswith(
        (b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")
    ) or path.suffix.lower() not in (".asc", ".txt", ".grd"):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / path.name
        with copy.open("w", encoding="utf-8") as file:
            file.writelines(text_blocks(path, SURVEY_TEXT_BYTES))
        if path.with_suffix(".prj").is_file():
            shutil.copy(path.with_suffix(".prj"), folder)
        yield copy


@contextmanager
def opened_raster(path: Path) -> Iterator[Any]:
    _check_sidecars(path)
    drivers = ["VRT"] if _is_virtual(path) and _members(path) else _DRIVERS
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            gdal_environment(**_SETTINGS),
            _as_plain_text(path) as plain,
            rasterio.io.DatasetReader(plain.absolute(), driver=drivers) as source,
        ):
            yield source
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, CPLE_BaseError, UnicodeError) as error:
        reason = str(error.__cause__ or error).rstrip(".")
        if "not recognized as" in reason and not _is_tiff(path):
            raise InputError(
                f"{path}: is not a kind of file that hao reads. Export it as a GeoTIFF."
            ) from error
        raise cut_short(path, reason) from error


def _check_whole(path: Path, source: Any, journal: Journal) -> None:
    """Only the corridor is read, so the end of the file is tried on purpose."""
    # Asked for a row past the end of a text grid, GDAL retries each missing row from each, without end.
    rows = range(source.height)[:: _TEXT_GRIDS.get(source.driver) or max(source.height - 1, 1)]
    for done, row in enumerate(rows, 1):
        source.read(1, window=Window(source.width - 1, row, 1, 1))
        if done % 200 == 0:
            journal.reading(path, done / len(rows))
    size = source.width * source.height * source.count * np.dtype(source.dtypes[0]).itemsize
    if source.driver == "ENVI" and path.stat().st_size < size:  # GDAL would fill it out with zeros
        raise cut_short(path, "it is shorter than its header says")


def open_raster(path: Path, journal: Journal) -> Survey:
    journal.reading(path, 0.0)
    with opened_raster(path) as source:
        if source.count == 0 or (source.count >= 3 and source.dtypes[0] == "uint8"):
            raise NoHeightsError(
                f"{path}: is a picture or a set of grids, not one grid of heights. Export the DEM."
            )
        transform = np.array(source.transform).reshape(3, 3)
        usable = (np.abs(transform) < LARGEST_NUMBER).all() and abs(np.linalg.det(transform)) > 1e-18
        if _is_tiff(path) and tags_are_cut(path):  # GDAL would only warn, and go on with no CRS
            raise cut_short(path, "it ends among its tags")
        if source.transform.is_identity or not usable:
            raise InputError(f"{path}: does not say where it lies. Put its world file (.tfw) beside it.")
        _check_whole(path, source, journal)
        cells = Raster(
            transform @ [[1, 0, 0.5], [0, 1, 0.5], [0, 0, 1]],
            source.width,
            source.height,
            source.dtypes[0] == "uint8",
        )
        corners = corners_of(
            np.array([[c, r, 1] for c in (0, cells.width) for r in (0, cells.height)]) @ transform.T
        )
        reference = Reference(height_unit=UNITS.get(unit_named(source.units[0] or "") or ""))
        reference = reference.on(parse_crs(source.crs.to_wkt()) if source.crs else None).fitted_to(corners)
        folder = Path(source.name).parent  # that of the copy, if one was made
        names = [Path(name) for name in source.files if Path(name) != Path(source.name)]
        others = tuple(path.with_name(name.name) if name.parent == folder else name for name in names)
        summary = f"{cells.width:,} by {cells.height:,} cells of {source.res[0]:.6g} by {source.res[1]:.6g}"
        notes = (f"{path.name} has {source.count} bands, and the first is read.",) * (source.count > 1)
    for member in _members(path) if _is_virtual(path) else ():
        with opened_raster(member) as tile:
            _check_whole(member, tile, journal)
    return Survey(path, None, reference, corners, cells, summary, notes, others)
