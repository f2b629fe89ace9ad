"""Reads the lines that could be the baseline, from a file of any format."""

from pathlib import Path

from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.formats.base.format import ShapeRequest
from warehouse.formats.registry import format_of
from warehouse.lines.drawn import CandidateLines
from warehouse.study_file.parsing import study_notes
from warehouse.study_file.sources import ShapeSource


def open_lines(path: Path, source: ShapeSource, key: str, journal: Journal) -> CandidateLines:
    file_format = format_of(path)
    journal.note(*study_notes(journal.files.get("study")))
    journal.names += [source.name] if source.name else []
    if source.where and not file_format.has_attributes:
        raise InputError(f"{path}: is a {file_format.name}, which has no attributes. Remove {key}.where.")
    return file_format.lines(ShapeRequest(path, source, key, journal))
