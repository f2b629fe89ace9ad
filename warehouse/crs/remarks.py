"""Tells the user how the files were placed, or why they could not be."""

import math
from dataclasses import replace

import numpy as np
from pyproj import CRS

from hao_core.problem import OffTerrainError
from warehouse.crs.converting import convert
from warehouse.crs.matching import Side, keys_for, readings, share_inside
from warehouse.crs.reference import Reference, unit_name
from warehouse.study_file.sources import FOOT, SURVEY_FOOT

_FAR_OUTSIDE = 1000.0  # km; a grid is often used a zone or two beyond its own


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


def outside_its_area(side: Side) -> float | None:
    """How far, in km, the file lies from where its CRS is meant for. None if that is not known."""
    crs = side.reference.crs
    if crs is None or crs.geodetic_crs is None:
        return None
    code = None if crs.area_of_use else crs.to_epsg()
    area = (CRS.from_epsg(code) if code else crs).area_of_use
    if area is None:
        return None
    middle = side.points.mean(axis=0, keepdims=True)
    longitude, latitude = convert(middle, side.reference, Reference(crs.geodetic_crs))[0]
    if not (math.isfinite(longitude) and abs(latitude) <= 90):
        return math.inf
    width, east_of = (area.east - area.west) % 360 or 360, (longitude - area.west) % 360
    across = max(min(east_of - width, 360 - east_of), 0) * math.cos(math.radians(latitude))
    return 111 * math.hypot(across, max(area.south - latitude, latitude - area.north, 0))


def misplaced(side: Side) -> list[str]:
    """A note if the file, as it is read, cannot be on its CRS."""
    if side.reference.crs is None or (outside_its_area(side) or 0) < _FAR_OUTSIDE:
        return []
    return [
        f'{side.path.name} lies over {_FAR_OUTSIDE:,.0f} km outside the area of "{side.reference.crs.name}". '
        f"Check {side.key}.crs, and the axis_order of both files."
    ]


def _cure(line: Side, ground: Side) -> str:
    """The keys that would make the two overlap, even against what a file says."""
    cures: list[tuple[str, list[str], bool]] = []
    for side, other in ((line, ground), (ground, line)):
        own = side.reference
        ways = [("Are x and y swapped? ", replace(own, swapped=not own.swapped))]
        if not own.in_degrees:
            ways += [("Is a unit wrong? ", replace(own, unit=u)) for u in (1.0, FOOT, SURVEY_FOOT, 0.001)]
        for question, way in ways:
            pair = (side.read_as(way), other) if side is line else (other, side.read_as(way))
            if share_inside(*pair) > 0.5:
                cures.append((question, keys_for(side, way, [own]), not misplaced(side.read_as(way))))
    # Changing either file makes them overlap, but only the right one leaves them where the CRS is for.
    if cures := [cure for cure in cures if cure[2]] or cures:
        keys = [key for question, found, _ in cures if question == cures[0][0] for key in found]
        which = " Set it for the file that is wrong." * (len({key.rpartition(" = ")[0] for key in keys}) > 1)
        return f"{cures[0][0]}They overlap with {' or '.join(keys)}.{which}"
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
