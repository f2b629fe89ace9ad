"""Reads the surveys in files of any format."""

from dataclasses import dataclass, replace
from pathlib import Path

from warehouse.common.journal import Journal, listed
from warehouse.files.finding import Found
from warehouse.formats.base.format import GroundRequest, SectionsReader
from warehouse.formats.registry import format_of
from warehouse.study_file.sources import GroundSource
from warehouse.surveys.survey import NoHeightsError, Raster, Survey


@dataclass(frozen=True)
class GroundFile:
    """One file. Its surveys are all wanted if the study names them, and are otherwise alternatives."""

    key: str
    source: GroundSource
    path: Path
    surveys: list[Survey]
    advice: str = ""
    sections: SectionsReader | None = None


def open_ground(path: Path, source: GroundSource, key: str, road: str | None, journal: Journal) -> GroundFile:
    ground = format_of(path).ground(GroundRequest(path, source, key, road, journal))
    stated = [replace(s, reference=s.reference.as_stated(source, key, path)) for s in ground.surveys]
    return GroundFile(key, source, path, stated, ground.advice, ground.sections)


def _is_bytes(file: GroundFile) -> bool:
    return any(isinstance(survey.content, Raster) and survey.content.is_bytes for survey in file.surveys)


def open_grounds(
    paths: list[Path], finds: list[Found], source: GroundSource, key: str, road: str | None, journal: Journal
) -> list[GroundFile]:
    """Of the files that a folder or a pattern brought in, those that are not surveys are passed over."""
    named = {found.files[0] for found in finds if found.is_named}
    files, faults = [], []
    for path in paths:
        try:
            files.append(open_ground(path, source, key, road, journal))
        except NoHeightsError as error:
            if path in named:
                raise
            faults.append(error)
    if not files:
        raise faults[0]
    # Beside true grids, one of bytes is a hillshade or a mask.
    files = [file for file in files if file.path in named or not _is_bytes(file)] or files
    used = {file.path for file in files}
    others = [path for found in finds for path in (*found.files, *found.passed_over) if path not in used]
    if others:
        journal.note(
            f"{key}.path: the ground is read from {listed((file.path.name for file in files), 3)}, and not "
            f"from {listed(path.name for path in others)}. To use one of those, list it by name."
        )
    return files
