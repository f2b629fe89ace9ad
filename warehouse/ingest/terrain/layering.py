"""Several surveys as one ground, cut to the corridor's reach."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hao_core.corridor.region import Region
from hao_core.terrain import Terrain
from hao_core.terrain.layered import Layered
from warehouse.common.journal import Journal
from warehouse.crs.converting import convert
from warehouse.crs.reference import Reference
from warehouse.ingest.terrain.clouds import MARGIN, clip_clouds
from warehouse.ingest.terrain.collars import ZeroRule
from warehouse.ingest.terrain.grids import clip_rasters, shift_between
from warehouse.ingest.terrain.triangles import clip_faces
from warehouse.study_file.sources import Zeros
from warehouse.surveys.survey import Cloud, Raster, Survey

_SHARED_BY_TILES = 0.1  # of the smaller one's extent; with more in common, the later is a new survey


@dataclass(frozen=True)
class Placed:
    """A survey whose reference is complete, with its key in the study."""

    survey: Survey
    key: str
    max_edge: float | None
    zeros: Zeros = "auto"


def _are_tiles(first: Survey, second: Survey) -> bool:
    if isinstance(first.content, Raster) and isinstance(second.content, Raster):
        return shift_between(first, second) is not None
    if isinstance(first.content, Cloud) and isinstance(second.content, Cloud):
        one, other = (shapely.box(*survey.corners.ravel()) for survey in (first, second))
        shared = one.intersection(other).area
        return first.reference == second.reference and shared <= _SHARED_BY_TILES * min(one.area, other.area)
    return False


def _is_near(survey: Survey, work: Reference, reach: Region) -> bool:
    near = reach.buffer(MARGIN) if isinstance(survey.content, Cloud) else reach
    outline = shapely.transform(near.segmentize(50), lambda xy: convert(xy, work, survey.reference))
    cell = np.abs(survey.content.centres[:2, :2]).sum() if isinstance(survey.content, Raster) else 0.0
    box = shapely.box(*survey.corners[0] - cell, *survey.corners[1] + cell)
    return bool(np.isfinite(outline.bounds).all() and outline.intersects(box))


def ground_within(
    placed: Sequence[Placed], work: Reference, reach: Region, journal: Journal
) -> Terrain | None:
    """A later survey overrides the earlier ones wherever it has data."""
    groups: list[list[Placed]] = []
    unused = []
    for one in placed:
        if not _is_near(one.survey, work, reach):
            unused.append(one.survey.path.name)
        elif groups and all(
            (o.max_edge, o.zeros) == (one.max_edge, one.zeros) and _are_tiles(o.survey, one.survey)
            for o in groups[-1]
        ):
            groups[-1].append(one)
        else:
            groups.append([one])
    layers: list[Terrain] = []
    for group in groups:
        surveys, first = [one.survey for one in group], group[0]
        layer: Terrain | None
        if isinstance(first.survey.content, Raster):
            rule = ZeroRule(first.key, first.zeros, lies_over_others=bool(layers))
            layer = clip_rasters(surveys, work, reach, rule, journal)
        elif isinstance(first.survey.content, Cloud):
            layer = clip_clouds(surveys, work, reach, first.max_edge, first.key, journal)
        else:
            layer = clip_faces(first.survey, work, reach)
        if layer is None:
            unused += [survey.path.name for survey in surveys]
        else:
            layers.append(layer)
    if unused:
        more = f" and {len(unused) - 3} more" if len(unused) > 3 else ""
        journal.note(f"No ground near the corridor is in {', '.join(unused[:3])}{more}.")
    return Layered(layers) if len(layers) > 1 else next(iter(layers), None)
