"""Reads LandXML: surfaces and cross-sections as ground, and alignments as baselines."""

from collections.abc import Iterator
from pathlib import Path

from hao_core.errors import InputError
from warehouse.common.journal import Journal, listed
from warehouse.formats.base.describing import (
    DESCRIBED_KEY,
    describe_line,
    describe_reference,
    describe_survey,
)
from warehouse.formats.base.format import Format, Ground, GroundRequest, ShapeRequest
from warehouse.formats.base.head import FileHead
from warehouse.formats.landxml.alignments import read_alignment, read_alignments
from warehouse.formats.landxml.document import Document
from warehouse.formats.landxml.surfaces import read_surfaces, surface_entries
from warehouse.lines.drawn import CandidateLines
from warehouse.surveys.linework import SurveyOptions


class LandXmlFormat(Format):
    name = "LandXML file"

    def recognizes(self, head: FileHead) -> bool:
        return head.has_root("LandXML")

    def ground(self, request: GroundRequest) -> Ground:
        names = request.source.name
        return Ground(*read_surfaces(request.path, names, request.options, request.road, request.journal))

    def lines(self, request: ShapeRequest) -> CandidateLines:
        return read_alignments(request.path, request.source.name, request.key, request.journal)

    def describe(self, path: Path, journal: Journal) -> Iterator[str]:
        document = Document(path, journal, with_meshes=True)
        yield from describe_reference(document.reference)
        for element in document.root.iter("{*}Alignment"):
            label = f'Alignment "{element.get("name")}"'
            try:
                drawn = read_alignment(document, element)
            except InputError as error:
                yield f"{label} cannot be used: {error}"
                continue
            yield from describe_line(drawn, label)
            jumps = "".join(f"; {s:.3f} from distance {d:.3f}" for d, s in drawn.stationing.equations)
            yield f"  Start station: {drawn.stationing.start:.3f}{jumps}"
            yield f"  Design profiles: {listed(drawn.profiles)}"
            yield from (f"  {note}" for note in drawn.notes)
        for entry in surface_entries(document, SurveyOptions(DESCRIBED_KEY)):
            try:
                yield from describe_survey(entry.read())
            except InputError as error:
                yield f'Surface "{entry.name}" cannot be used: {error}'
