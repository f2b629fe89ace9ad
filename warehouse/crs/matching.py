"""Infers the units and axis order that two files do not state, from how they overlap."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.crs.converting import convert
from warehouse.crs.reference import WGS84, Reference, could_be_degrees, parse_crs, unit_name
from warehouse.study_file.sources import FOOT, SURVEY_FOOT

_MOSTLY = 0.9
_SAME_PLACE = 0.01  # m


@dataclass(frozen=True, eq=False)
class Side:
    """One file: its key in the study, and (n, 2) points of it, as it writes them."""

    key: str
    path: Path
    reference: Reference
    points: Floats

    def read_as(self, reference: Reference) -> "Side":
        return replace(self, reference=reference)


Match = tuple[Reference, Reference]


def share_inside(line: Side, ground: Side) -> float:
    """How much of the line lies within the extent of the ground."""
    points = convert(line.points, line.reference, ground.reference)
    inside = (points >= ground.points.min(axis=0)) & (points <= ground.points.max(axis=0))
    return float(inside.all(axis=1).mean())


def _likely_units(other: Reference, study_unit: float) -> list[float]:
    if other.unit is None or other.in_degrees:
        return [study_unit]
    if math.isclose(other.unit, study_unit, rel_tol=1e-5):
        return [other.unit]
    return [other.unit, 1.0] if study_unit == 1 else [other.unit, FOOT, SURVEY_FOOT]


def readings(side: Side, other: Reference, study_unit: float) -> Iterator[tuple[int, Reference]]:
    """Each way to read the file, likeliest first, with the number of unlikely things that it takes."""
    own = side.reference
    ways: list[tuple[int, Reference]] = []
    if own.in_degrees:
        ways.append((0, own))
    elif own.crs is not None or not other.in_degrees:
        likely = [own.unit] if own.unit else _likely_units(other, study_unit)
        units = [own.unit] if own.unit else dict.fromkeys([*likely, 1.0, FOOT, SURVEY_FOOT])
        ways += [(unit not in likely, replace(own, crs=own.crs or other.crs, unit=unit)) for unit in units]
    if own.crs is None and own.unit is None and other.crs is not None and could_be_degrees(side.points):
        crs = other.crs if other.in_degrees else parse_crs(WGS84)
        ways.append((not other.in_degrees, replace(own, crs=crs)))
    for doubt, way in ways:
        yield doubt, way
        if own.order != "known":
            yield doubt + (own.order == "usual"), replace(way, swapped=not way.swapped)


def _could_meet_by_chance(ground: Side) -> bool:
    """Whether it is so near the origin that a misplaced line fits too, once scaled or mirrored."""
    low, high = ground.points.min(axis=0), ground.points.max(axis=0)
    return not ground.reference.in_degrees and math.hypot(*(low + high) / 2) < 3 * math.dist(low, high)


def matches(line: Side, ground: Side, study_unit: float) -> list[Match]:
    """The likeliest readings of both files under which they overlap; several if overlap cannot tell."""
    pairs = product(
        readings(line, ground.reference, study_unit), readings(ground, line.reference, study_unit)
    )
    by_doubt: dict[int, list[Match]] = {}
    for (first_doubt, first), (second_doubt, second) in pairs:
        by_doubt.setdefault(first_doubt + second_doubt, []).append((first, second))
    for doubt, level in sorted(by_doubt.items()):
        shares = [share_inside(line.read_as(first), ground.read_as(second)) for first, second in level]
        if doubt and _could_meet_by_chance(ground.read_as(level[0][1])):
            continue
        if max(shares) > 0:
            fits = [pair for pair, share in zip(level, shares, strict=True) if share >= _MOSTLY * max(shares)]
            return [pair for n, pair in enumerate(fits) if not any(_same(line, pair, p) for p in fits[:n])]
    return []


def _same(line: Side, first: Match, second: Match) -> bool:
    """Whether two matches put the line in one place, as the two feet do near the origin."""
    apart = np.abs(convert(line.points, *first) - convert(line.points, *second)).max()
    scale = (first[0].unit or 1) / (second[0].unit or 1)
    return bool(not first[1].in_degrees and apart < _SAME_PLACE and abs(scale - 1) < 1e-5)


def keys_for(side: Side, reading: Reference, others: list[Reference]) -> list[str]:
    """The keys that tell one reading of a file from the others."""
    keys = []
    if any(other.axis_order != reading.axis_order for other in others):
        first = "north" if reading.axis_order == "yx" else "east"
        keys.append(f'{side.key}.axis_order = "{reading.axis_order}" ({first} first)')
    if reading.in_degrees and not all(other.in_degrees for other in others):
        keys.append(f'{side.key}.crs = "{reading.crs}"')
    elif reading.unit and any(other.unit != reading.unit for other in others):
        keys.append(f'{side.key}.units = "{unit_name(reading.unit)}"')
    return keys


def the_one(line: Side, ground: Side, fits: list[Match]) -> Match:
    if len(fits) == 1:
        return fits[0]
    lines, grounds = [fit[0] for fit in fits], [fit[1] for fit in fits]
    choices = [" with ".join(keys_for(line, a, lines) + keys_for(ground, b, grounds)) for a, b in fits]
    raise InputError(
        f"{ground.path} and {line.path.name} overlap in more than one way, and the files do not say which "
        f"is meant. Set {', or '.join(choices)}."
    )
