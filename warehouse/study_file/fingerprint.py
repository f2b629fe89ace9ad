"""A study's files by their bytes, without parsing a survey or importing the mathematics."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from hao_core.errors import InputError
from warehouse.files.finding import search
from warehouse.study_file.parsing import read_tables

_MOST_BYTES = 2**30
# Formats that draw on no other file, but for those with the same name beside them.
_SELF_CONTAINED = "asc csv dxf geojson gpkg gpx json kml kmz las laz shp tif tiff tsv txt xlsx xml xyz zip"


def _written_paths(value: object, key: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _written_paths(inner, name)
    elif isinstance(value, list):
        for inner in value:
            yield from _written_paths(inner, key)
    elif key == "path":
        yield str(value)


def _with_sidecars(path: Path) -> list[Path]:
    """A world file or a .prj changes what a survey means."""
    start = f"{path.stem.lower()}."
    beside = (other for other in path.parent.iterdir() if other.name.lower().startswith(start))
    return [path, *sorted(other for other in beside if other.is_file() and other != path)]


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprint(study: Path) -> list[tuple[str, str]] | None:
    """The name and hash of each file. None where only a full reading can tell, or should do the telling."""
    try:
        texts = _written_paths(read_tables(study))
        named = [path for text in texts for path in search(study, "", text, folders=True).files]
        if not all(path.suffix.lower()[1:] in _SELF_CONTAINED.split() for path in named):
            return None
        files = [study, *(file for path in named for file in _with_sidecars(path))]
        if sum(path.stat().st_size for path in set(files)) > _MOST_BYTES:
            return None
        hashes = {path: _sha256(path) for path in set(files)}
    except (InputError, OSError, RecursionError):
        return None
    return [(path.name, hashes[path]) for path in files]
