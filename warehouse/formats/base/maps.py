"""Formats whose files are layers of points, lines and polygons."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from pathlib import Path

from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.formats.base.describing import (
    DESCRIBED_KEY,
    describe_extent,
    describe_layers,
    describe_reference,
)
from warehouse.formats.base.format import Format, Ground, GroundRequest, ShapeRequest
from warehouse.lines.blocks import without_block_clutter
from warehouse.lines.drawn import CandidateLines
from warehouse.lines.features import MapFeature, how_to_choose, selected
from warehouse.lines.from_features import gap_advice, lines_of
from warehouse.study_file.sources import NoGoSource, ShapeSource
from warehouse.surveys.map_layers import ShapeLayer
from warehouse.surveys.maps import ground_layers, map_survey


class FeatureFormat(Format):
    """Gets baselines and site shapes from `features`."""

    has_attributes = True

    @abstractmethod
    def features(self, request: ShapeRequest, with_points: bool) -> list[MapFeature]:
        """All of them, in plan. Layers of points may be left unread unless `with_points`."""

    def all_features(self, path: Path) -> list[MapFeature]:
        return self.features(ShapeRequest(path, ShapeSource.model_construct(), "baseline", Journal()), False)

    def lines(self, request: ShapeRequest) -> CandidateLines:
        path, key = request.path, request.key
        features = [feature for feature in self.features(request, False) if feature.paths]
        features = selected(path, features, request.source, key)
        lines = without_block_clutter(lines_of(path, features), key)
        if not lines:
            raise InputError(f"{path}: holds no line. Draw the road as a line, not as points or a polygon.")
        return CandidateLines(lines, how_to_choose(features, key) + gap_advice(lines, key))

    def shapes(self, request: ShapeRequest, *, polygons: bool, lines: bool) -> list[MapFeature]:
        features = self.features(request, isinstance(request.source, NoGoSource))
        return selected(request.path, features, request.source, request.key)


class MapFormat(FeatureFormat):
    """Also gets ground from `layers`, with heights in Z or in an attribute."""

    @abstractmethod
    def layers(self, path: Path, names: Sequence[str], journal: Journal) -> list[ShapeLayer]:
        """With their Z. Other layers than `names` may be left unread."""

    def ground(self, request: GroundRequest) -> Ground:
        layers = self.layers(request.path, request.source.name, request.journal)
        return Ground([map_survey(request.path, layers, request.source, request.options)])

    def describe(self, path: Path, journal: Journal) -> Iterator[str]:
        features = self.all_features(path)
        for ground in ground_layers(path, self.layers(path, (), journal), None):
            if ground.is_survey:
                points = ground.coordinates()
                reference = ground.reference.fitted_to(points[:, :2])
                yield f'Ground layer "{ground.name}": {ground}'
                yield from (
                    *describe_reference(reference, "  "),
                    describe_extent(points, in_degrees=reference.in_degrees),
                )
            elif ground.is_numbered:
                yield f'Layer "{ground.name}" could be ground with {DESCRIBED_KEY}.height_field: {ground}'
        yield from describe_layers(path, features, with_reference=True)
