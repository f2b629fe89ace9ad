"""Opens the layers of a GeoPackage, a shapefile or a zip of shapefiles, wherever the file lies."""

import shutil
import sqlite3
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePath, PurePosixPath
from typing import Any
from urllib.parse import quote

import pyogrio
import shapely
from pyogrio.util import vsi_path

from hao_core.errors import InputError
from warehouse.files import limits
from warehouse.files.code_pages import WESTERN, foreign_words, guess_code_page, guess_note
from warehouse.files.finding import companions_of
from warehouse.files.text import first_bytes
from warehouse.files.unfinished import cut_short

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_UNTELLING_LANGUAGES = (0x00, 0x03, 0x57)  # in a .dbf: none, or the Western one that programs write unasked


def gis_source(path: Path) -> str:
    """The name under which pyogrio opens this very file.

    pyogrio reads a path as an address: "!" divides an archive from its member, and //server is a host. It
    leaves GDAL's virtual paths alone, and this one means the file from its first byte.
    """
    plain = str(path.absolute())
    return plain if vsi_path(plain) == plain else f"/vsisubfile/0,{plain}"


def sqlite_address(path: PurePath) -> str:
    """A read-only URI of an absolute path. SQLite takes no host, so a share's server goes in the path."""
    text = quote(path.as_posix(), safe="/:", errors="surrogateescape")
    return f"file://{'' if text.startswith('/') else '/'}{text}?mode=ro&immutable=1"


@dataclass(frozen=True)
class MapLayer:
    """`shape` is the type of its geometry, such as "Point Z". `file` holds it, under `inner_name`."""

    name: str
    shape: str
    file: Path
    inner_name: str
    encoding: str | None = None  # of a shapefile's attributes, where it had to be guessed
    notes: tuple[str, ...] = ()

    def info(self) -> Any:
        """What pyogrio.read_info returns."""
        return pyogrio.read_info(gis_source(self.file), layer=self.inner_name, encoding=self.encoding)

    def read(self, **options: Any) -> Any:
        """What pyogrio.raw.read returns."""
        return pyogrio.raw.read(
            gis_source(self.file), layer=self.inner_name, encoding=self.encoding, **options
        )


@contextmanager
def opened_layers(path: Path) -> Iterator[list[MapLayer]]:
    """The layers that have geometry. A fault in reading them inside the block becomes an InputError."""
    try:
        with warnings.catch_warnings(action="ignore"), ExitStack() as stack:
            head = first_bytes(path, 6)
            if head.startswith(b"PK"):
                folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
                yield _unpacked_layers(path, Path(folder))
            else:
                _check_geopackage(path) if head == b"SQLite" else _check_shapefile(path, path)
                yield _layers_in(path, path)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, sqlite3.Error) as error:
        raise cut_short(path, str(error)) from error
    except (shapely.errors.ShapelyError, UnicodeError) as error:
        raise InputError(f"{path}: has a feature that cannot be read ({error}). Export it again.") from error


def _attribute_words(file: Path) -> list[bytes]:
    """The words outside ASCII of a shapefile that does not say what its code page is."""
    parts = {other.suffix.lower(): other for other in companions_of(file)}
    if ".cpg" in parts or ".dbf" not in parts:
        return []
    table = first_bytes(parts[".dbf"], 4 * limits.MB)
    if len(table) < 32 or table[29] not in _UNTELLING_LANGUAGES:
        return []
    records = int.from_bytes(table[8:10], "little")
    fields = [table[start : start + 11].partition(b"\0")[0] for start in range(32, records - 32, 32)]
    return foreign_words(b" ".join([*fields, table[records:]]))


def _layers_in(path: Path, file: Path) -> list[MapLayer]:
    words = _attribute_words(file)
    page = guess_code_page(words) if words else WESTERN
    encoding, notes = None if page == WESTERN else page.upper(), guess_note(path.name, page, words)
    listing = pyogrio.list_layers(gis_source(file))
    return [
        MapLayer(str(name), str(shape), file, str(name), encoding, notes) for name, shape in listing if shape
    ]


def _member_name(member: zipfile.ZipInfo) -> PurePosixPath:
    """Windows packs names in the machine's DOS code page, which Python takes for the American one."""
    name = member.filename
    if not member.flag_bits & 0x800 and not name.isascii():
        written = name.encode("cp437", "replace")
        page = guess_code_page(foreign_words(written))
        name = name if page in (WESTERN, "cp1250", "cp1251") else written.decode(page, "replace")
    return PurePosixPath(name.replace("\\", "/"))


def _check_shapefile(path: Path, file: Path) -> None:
    if 2 * int.from_bytes(first_bytes(file, 28)[24:], "big") > file.stat().st_size:
        raise cut_short(path, "it is shorter than its header says")
    if not any(other.suffix.lower() == ".shx" for other in companions_of(file)):
        where = "beside it" if file == path else "for a shapefile in it"
        raise InputError(f"{path}: has no .shx {where}. Copy all the files of the shapefile.")


def _check_geopackage(path: Path) -> None:
    with closing(sqlite3.connect(sqlite_address(path.absolute()), uri=True)) as database:
        # A virtual table can stand for another file, or for an address.
        found = database.execute("SELECT name FROM sqlite_master WHERE sql LIKE '%USING%Virtual%'").fetchone()
    if found:
        raise InputError(f'{path}: its table "{found[0]}" points to other data. Export a plain GeoPackage.')


def _unpacked_layers(path: Path, folder: Path) -> list[MapLayer]:
    """A layer is named as its shapefile, with its folder if two have one name."""
    files: dict[PurePosixPath, Path] = {}
    try:
        with zipfile.ZipFile(path) as archive:
            members = {_member_name(m): m for m in archive.infolist()}
            parts = {str(name).lower(): member for name, member in members.items()}
            size = sum(m.file_size for name, m in members.items() if name.suffix.lower() in _SHAPEFILE_PARTS)
            limits.check_size(path, limits.SURVEY_TEXT_BYTES, size)
            # macOS adds a "._" twin of each file, which holds no data.
            for name in (n for n in members if n.suffix.lower() == ".shp" and not n.name.startswith("._")):
                files[name] = folder / f"{len(files)}.shp"
                for suffix in _SHAPEFILE_PARTS:
                    if member := parts.get(str(name.with_suffix(suffix)).lower()):
                        with (
                            archive.open(member) as packed,
                            files[name].with_suffix(suffix).open("wb") as out,
                        ):
                            shutil.copyfileobj(packed, out)
    except RuntimeError as error:
        raise InputError(f"{path}: cannot be unpacked ({error}). Unpack it, and name the .shp.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError) as error:
        raise cut_short(path, str(error)) from error
    stems, layers = [name.stem for name in files], []
    for name, file in files.items():
        _check_shapefile(path, file)
        shown = name.stem if stems.count(name.stem) == 1 else str(name.with_suffix(""))
        layers += [replace(layer, name=shown) for layer in _layers_in(path, file)]
    return layers
