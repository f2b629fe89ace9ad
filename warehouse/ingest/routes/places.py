"""A route's points as a line on the terrain's grid, by which the study is laid on the map."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hao_core.errors import InputError
from warehouse.crs.converting import convert
from warehouse.crs.matching import matches
from warehouse.crs.reference import WGS84, Reference, parse_crs
from warehouse.ingest.terrain.opening import GroundFile
from warehouse.lines.drawn import Drawn
from warehouse.study_file.route import StudyRoute


def drawn_through(
    study_path: Path, route: StudyRoute, files: Sequence[GroundFile], study_unit: float
) -> Drawn:
    """With a last point just past the others, so that even a lone start makes a line."""
    surveys = [(survey, file.key) for file in files for survey in file.surveys]
    if not surveys:
        raise InputError(
            f"{study_path}: cross-sections need a baseline, and [route] has none. Give a terrain model."
        )
    first = min((survey for survey, _ in surveys), key=lambda survey: survey.reference.crs is None)
    grid = Reference(first.reference.crs, first.reference.unit, first.reference.height_unit)
    points: list[Any] = []
    for key, point in route.points.items():
        if point.lon is None:
            points.append([point.x, point.y])
        elif grid.crs is None:
            raise InputError(
                f"{study_path}: {key} is in degrees, but {first.path.name} names no CRS. "
                "Set terrain.crs, or give x and y."
            )
        else:
            points.append(
                convert(np.array([[point.lon, point.lat]]), Reference(parse_crs(WGS84)), grid)[0].tolist()
            )
    line = Drawn(
        study_path, None, grid, np.array([*points, np.add(points[-1], 1e-4 if grid.in_degrees else 4.0)])
    )
    for (key, point), spot in zip(route.points.items(), np.array(points), strict=True):
        lone = replace(line.side("route"), points=spot[None])
        if not any(matches(lone, survey.side(own), study_unit) for survey, own in surveys):
            corners = np.concatenate([survey.corners for survey, _ in surveys])
            (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
            given = ", ".join(
                f"{name} = {value:.10g}" for name, value in point if value is not None and name != "within"
            )
            raise InputError(
                f"{study_path}: {key} has {given}, which is off the terrain. That covers x from "
                f"{west:.10g} to {east:.10g}, and y from {south:.10g} to {north:.10g}. Correct it; degrees "
                "go in lon and lat."
            )
    return line
