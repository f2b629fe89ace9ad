"""The lines of text with which formats describe their contents, in the file's own units."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import CURVATURE, RATE, Centreline
from hao_core.geometry.plan import Plan
from warehouse.crs.reference import Reference, unit_name
from warehouse.lines.drawn import Drawn
from warehouse.lines.features import MapFeature, how_to_choose
from warehouse.lines.from_features import lines_of
from warehouse.surveys.survey import Faces, Survey

DESCRIBED_KEY = "terrain"  # the study key that advice names
_MOST_LINES = 5  # of one layer that are described one by one


def describe_reference(reference: Reference, indent: str = "") -> Iterator[str]:
    plan, height = (unit_name(u) if u else "not stated" for u in (reference.unit, reference.height_unit))
    yield f"{indent}Units: {'degrees' if reference.in_degrees else plan}; heights: {height}"
    code = reference.crs.to_authority() if reference.crs else None
    name = reference.crs.name if reference.crs else "not stated"
    yield f"{indent}CRS: {name}" + (f" ({':'.join(code)})" if code else "")


def describe_extent(points: Floats, axes: tuple[str, ...] = ("x", "y", "z"), in_degrees: bool = False) -> str:
    digits = 6 if in_degrees else 2
    known = [(axis, values[np.isfinite(values)]) for axis, values in zip(axes, points.T, strict=False)]
    spans = [f"{axis} {v.min():.{digits}f} to {v.max():.{digits}f}" for axis, v in known if len(v)]
    return f"  Extent: {', '.join(spans)}"


def describe_survey(survey: Survey) -> Iterator[str]:
    yield (f'Surface "{survey.name}": ' if survey.name else "Ground: ") + survey.summary
    points = survey.content.vertices if isinstance(survey.content, Faces) else survey.corners
    yield describe_extent(points, in_degrees=survey.reference.in_degrees)
    yield from (f"  {note}" for note in survey.notes)
    if survey.looks_designed:
        yield "  These follow the design profile, so they are the road and not the ground."


def describe_line(drawn: Drawn, label: str) -> Iterator[str]:
    shape, degrees = drawn.shape, drawn.reference.in_degrees
    if isinstance(shape, Plan | Centreline):
        line = shape.centreline if isinstance(shape, Plan) else shape
        spirals = np.count_nonzero(line.pieces[:, RATE])
        arcs = np.count_nonzero(line.pieces[:, [CURVATURE, RATE]].any(axis=1)) - spirals
        yield f"{label}: length {line.length:.3f}, {arcs} arcs, {spirals} spirals"
    else:
        length = "" if degrees else f"length {Centreline.through(shape).length:.3f}, "
        yield f"{label}: {length}{len(shape)} points"
    yield describe_extent(drawn.side("").points, in_degrees=degrees)


def describe_layers(path: Path, features: list[MapFeature], with_reference: bool) -> Iterator[str]:
    for layer, group in groupby(sorted(features, key=lambda f: f.layer), key=lambda f: f.layer):
        members = list(group)
        lines, polygons = lines_of(path, members), [rings for f in members for rings in f.polygons if rings]
        parts = [part for f in members for part in f.paths] + [rings[0] for rings in polygons]
        if not lines and not polygons:
            continue
        points = np.concatenate(parts)[:, :2]
        reference = members[0].reference.fitted_to(points)
        yield f'Layer "{layer}": {len(members)} features, in {len(lines)} lines and {len(polygons)} polygons'
        yield from describe_reference(reference, "  ") if with_reference else ()
        yield describe_extent(points, in_degrees=reference.in_degrees)
        for drawn in lines if len(lines) <= _MOST_LINES else ():
            yield next(describe_line(drawn, "  Line"))
        if len(lines) > 1 and with_reference:
            yield f"  {how_to_choose(members, 'baseline')}"
