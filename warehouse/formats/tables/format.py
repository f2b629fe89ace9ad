"""Reads text tables and Excel workbooks as ground, baselines or site shapes."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from warehouse.common.journal import Journal
from warehouse.files import limits
from warehouse.formats.base.describing import DESCRIBED_KEY, describe_extent, describe_reference
from warehouse.formats.base.format import Format, Ground, GroundRequest, ShapeRequest
from warehouse.formats.base.head import FileHead
from warehouse.formats.tables.reading.lines import line_from_table
from warehouse.formats.tables.reading.points import survey_of_points
from warehouse.formats.tables.reading.sections import survey_of_sections
from warehouse.formats.tables.reading.shapes import table_features
from warehouse.formats.tables.table import read_table
from warehouse.formats.tables.workbook import sheets_with_numbers
from warehouse.lines.drawn import CandidateLines
from warehouse.lines.features import MapFeature
from warehouse.study_file.sources import GroundSource


def _describe_sheet(path: Path, sheet: str | None, journal: Journal) -> Iterator[str]:
    table = read_table(path, DESCRIBED_KEY, limits.SURVEY_TEXT_BYTES, journal, sheet)
    layout, roles = table.layout, tuple(table.columns)
    yield (f'Sheet "{sheet}": ' if sheet else "Rows: ") + f"{len(table.lines):,}, from line {table.lines[0]}"
    yield "  Columns: " + ", ".join(f"{role} in {index + 1}" for role, index in layout.columns.items())
    if layout.reference.order == "unknown":
        yield "  It does not say whether north or east comes first. Overlap or the columns key settles that."
    yield from describe_reference(layout.reference, "  ")
    yield describe_extent(table.stacked(*roles), roles, layout.reference.in_degrees)
    yield from (f"  {note}" for note in table.notes)


class TextTableFormat(Format):
    name = "text table"

    def recognizes(self, head: FileHead) -> bool:
        return not head.foreign

    def _ground_sheets(self, source: GroundSource) -> Sequence[str | None]:
        return (None,)

    def ground(self, request: GroundRequest) -> Ground:
        path, source, key = request.path, request.source, request.key
        tables = [
            read_table(path, key, limits.SURVEY_TEXT_BYTES, request.journal, sheet, source.columns)
            for sheet in self._ground_sheets(source)
        ]
        if "station" in tables[0].columns and len(tables) == 1:
            return Ground([], sections=partial(survey_of_sections, tables[0], key))
        return Ground([survey_of_points(table, key, source.zeros) for table in tables])

    def lines(self, request: ShapeRequest) -> CandidateLines:
        path, source, key = request.path, request.source, request.key
        table = read_table(path, key, limits.LINE_FILE_BYTES, request.journal, source.name, source.columns)
        return CandidateLines([line_from_table(path, table, key)])

    def shapes(self, request: ShapeRequest, *, polygons: bool, lines: bool) -> list[MapFeature]:
        return table_features(request.path, request.source, request.key, request.journal, polygons, lines)

    def describe(self, path: Path, journal: Journal) -> Iterator[str]:
        return _describe_sheet(path, None, journal)


class WorkbookFormat(TextTableFormat):
    name = "Excel workbook"

    def recognizes(self, head: FileHead) -> bool:
        return "xl/workbook.xml" in head.members

    def _ground_sheets(self, source: GroundSource) -> Sequence[str | None]:
        return source.name or (None,)

    def describe(self, path: Path, journal: Journal) -> Iterator[str]:
        for sheet in sheets_with_numbers(path):
            yield from _describe_sheet(path, sheet, journal)
