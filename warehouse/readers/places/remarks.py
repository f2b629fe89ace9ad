"""Tells the user how the files were placed, or why they could not be."""

import math
from dataclasses import replace

import numpy as np

from hao_core.problem import OffTerrainError
from warehouse.readers.places.converting import convert
from warehouse.readers.places.matching import Side, keys_for, readings, share_inside
from warehouse.readers.places.reference import Reference, unit_name
from warehouse.readers.sources import FOOT, SURVEY_FOOT


def assumptions(side: Side, taken: Reference, other: Side) -> list[str]:
    """Notes on what was taken that the file does not state."""
    own, name, notes = side.reference, side.path.name, []
    if own.order != "known" and (taken.swapped or own.order == "unknown"):
        first = "north" if taken.axis_order == "yx" else "east"
        notes.append(f"{name} is read {first} first, since only so does it overlap {other.path.name}.")
    if taken.in_degrees:
        if not own.in_degrees:
            notes.append(f"{name} names no CRS. It is read in degrees, since so it overlaps the other file.")
    elif own.unit is None and taken.unit:
        unit, known = unit_name(taken.unit), other.reference.unit is not None or other.reference.in_degrees
        if not known:
            notes.append(
                f'{name} names no unit, so it is read in "{unit}". If that is wrong, set {side.key}.units.'
            )
        elif taken.unit != 1 or other.reference.unit != 1:
            notes.append(f'{name} names no unit. It is read in "{unit}", so it overlaps {other.path.name}.')
    elif own.unit == FOOT and other.reference.unit == SURVEY_FOOT and own.crs is None:
        shift = np.hypot(*side.points.T).max() * (SURVEY_FOOT - FOOT)
        notes.append(
            f"{name} is in international feet and {other.path.name} in US survey feet, which here differ by "
            f'{shift:.2f} m. If both mean the survey foot, set {side.key}.units = "us-ft".'
        )
    return notes


def _extent(side: Side) -> str:
    (west, south), (east, north) = side.points.min(axis=0), side.points.max(axis=0)
    digits = 5 if side.reference.in_degrees else 0
    return f"x {west:.{digits}f} to {east:.{digits}f} and y {south:.{digits}f} to {north:.{digits}f}"


def _cure(line: Side, ground: Side) -> str:
    """A key that would make the two overlap, even against what a file says."""
    for side, other in ((line, ground), (ground, line)):
        own = side.reference
        ways = [("Are x and y swapped? ", replace(own, swapped=not own.swapped))]
        if not own.in_degrees:
            ways += [("Is a unit wrong? ", replace(own, unit=u)) for u in (1.0, FOOT, SURVEY_FOOT, 0.001)]
        cures: dict[str, list[str]] = {}
        for question, way in ways:
            pair = (side.read_as(way), other) if side is line else (other, side.read_as(way))
            if share_inside(*pair) > 0.5:
                cures.setdefault(question, []).extend(keys_for(side, way, [own]))
        for question, keys in cures.items():
            return f"{question}They overlap with {' or '.join(keys)}."
    systems = [side.reference.crs.name if side.reference.crs else "none" for side in (line, ground)]
    return (
        f"Check that the files belong together, or set {line.key}.crs or {ground.key}.crs "
        f"(now {systems[0]} and {systems[1]})."
    )


def apart(line: Side, ground: Side, study_unit: float, what: str = "terrain") -> OffTerrainError:
    likeliest = []
    for side, other in ((line, ground), (ground, line)):
        way = next(readings(side, other.reference, study_unit), None)
        if way is None:
            return OffTerrainError(
                f"{side.path}: names no CRS, and {other.path.name} is in degrees, so the two cannot be laid "
                f'together. Set {side.key}.crs, as in "EPSG:32617".'
            )
        likeliest.append(side.read_as(way[1]))
    line, ground = likeliest
    spot = convert(line.points[:1], line.reference, ground.reference)[0]
    gap = math.dist(spot, spot.clip(ground.points.min(axis=0), ground.points.max(axis=0)))
    gap *= 111_000 if ground.reference.in_degrees else ground.reference.unit or 1
    distance = f"{gap / 1000:,.1f} km" if math.isfinite(gap) else "far"
    return OffTerrainError(
        f"{line.path}: the {line.key} lies {distance} from the {what} {ground.path.name}. It covers "
        f"{_extent(line)}, and the {what} {_extent(ground)}. {_cure(line, ground)}"
    )
