"""Reads a DXF drawing as ground, baselines or site shapes."""

import re
from collections.abc import Iterator
from pathlib import Path

from warehouse.common.journal import Journal
from warehouse.formats.base.describing import describe_extent, describe_layers, describe_reference
from warehouse.formats.base.format import Ground, GroundRequest, ShapeRequest
from warehouse.formats.base.head import FileHead
from warehouse.formats.base.maps import FeatureFormat
from warehouse.formats.dxf.features import read_cad
from warehouse.formats.dxf.ground import open_cad
from warehouse.formats.dxf.layers import read_layers
from warehouse.lines.features import MapFeature

_FIRST_SECTION = re.compile(r"(999\s*[\r\n].*[\r\n]\s*)*0\s+SECTION\s")


class DxfFormat(FeatureFormat):
    name = "DXF drawing"

    def recognizes(self, head: FileHead) -> bool:
        return head.data.startswith(b"AutoCAD Binary DXF") or bool(_FIRST_SECTION.match(head.text))

    def features(self, request: ShapeRequest, with_points: bool) -> list[MapFeature]:
        return read_cad(request.path, request.journal)

    def ground(self, request: GroundRequest) -> Ground:
        return Ground([open_cad(request.path, request.source.name, request.options, request.journal)])

    def describe(self, path: Path, journal: Journal) -> Iterator[str]:
        features = self.all_features(path)
        layers, reference = read_layers(path, journal)
        yield from describe_reference(reference)
        for name, layer in layers.items():
            if layer.has_heights:
                yield from (f'Ground layer "{name}": {layer}', describe_extent(layer.coordinates()))
        yield from describe_layers(path, features, with_reference=False)
