"""How far a driver can see along the road, over its finished surface and the ground beside it."""

import math
from typing import NamedTuple

import numpy as np

from hao_core.arrays import Floats
from hao_core.compiling import compiled
from hao_core.geometry.centreline import HEADING, Centreline
from hao_core.geometry.locating import room_beside
from hao_core.sections.cross_sections import CrossSections
from hao_core.sections.sampler import SectionSampler
from hao_core.sections.shaping.sight_berm import Elevations
from hao_core.sections.shaping.template import CROSS_SLOPE
from hao_core.sections.structures import BRIDGE, Structures
from hao_core.study.settings import Settings

_SECTIONS = 32  # in the distance that is needed
_PRECISION = 0.02  # of the distance between two sections
_AT_ONCE = 1500


class Visibility(NamedTuple):
    """The (n, 2) `distances` that are seen ahead and back from `stations`, in the worse outer lane.

    One is NaN where the road ends first.
    """

    stations: Floats
    distances: Floats


@compiled
def _seen(
    lane: Floats,
    axes: Floats,
    offsets: Floats,
    surface: Floats,
    room: Floats,
    eyes: tuple[int, int],
    heights: tuple[float, float],
    furthest: float,
) -> Floats:
    """`lane` has x, y, elevation and the distance driven, and `axes` x, y and the direction of the road.

    From each eye, the object moves on until the line to it passes under one of the sections between.
    """
    found, samples = np.full((eyes[1] - eyes[0], 2), np.nan), offsets.shape[2]
    per_metre, target = (samples - 1) / offsets[0, 0, -1], np.empty(4)
    for first in range(eyes[0], eyes[1]):
        for way, step in enumerate((1, -1)):
            # The object is so many sections away: it was seen at `clear`, and hidden at `hidden`.
            clear, hidden, driven, start = 0.0, np.inf, 0.0, lane[first, 2] + heights[0]
            while hidden - clear > _PRECISION and driven < furthest:
                away = clear + 1 if hidden == np.inf else (clear + hidden) / 2
                last = first + step * math.ceil(away)
                if not 0 <= last < len(lane):
                    driven = np.nan
                    break
                back, is_seen = math.ceil(away) - away, True
                for column in range(4):
                    target[column] = lane[last, column] + back * (
                        lane[last - step, column] - lane[last, column]
                    )
                climb = target[2] + heights[1] - start
                for i in range(min(first, last) + 1, max(first, last)):
                    x, y, east, north = axes[i, 0], axes[i, 1], axes[i, 2], axes[i, 3]
                    ax = lane[first, 0] - x
                    ay = lane[first, 1] - y
                    bx = target[0] - x
                    by = target[1] - y
                    before, after = ax * east + ay * north, bx * east + by * north
                    share = before / (before - after)
                    left = (ay + share * (by - ay)) * east - (ax + share * (bx - ax)) * north
                    side, offset = 0 if left > 0 else 1, abs(left)
                    if not (before * after < 0 and offset <= room[i, side]):
                        continue
                    j = min(int(offset * per_metre), samples - 2)
                    while j > 0 and offsets[i, side, j] > offset:
                        j -= 1
                    while j < samples - 2 and offsets[i, side, j + 1] <= offset:
                        j += 1
                    across = min(
                        (offset - offsets[i, side, j]) / (offsets[i, side, j + 1] - offsets[i, side, j]), 1.0
                    )
                    height = surface[i, side, j] + across * (surface[i, side, j + 1] - surface[i, side, j])
                    if start + share * climb < height:  # never, where the ground is not known
                        is_seen = False
                        break
                if is_seen:
                    clear, driven = away, abs(target[3] - lane[first, 3])
                else:
                    hidden = away
            found[first - eyes[0], way] = furthest if driven > furthest else driven
    return found


def visibility(
    settings: Settings,
    sampler: SectionSampler,
    road: Centreline,
    profile: Elevations,
    furthest: float,
    structures: Structures = (),
) -> Visibility:
    """No object is looked for beyond `furthest` metres. A tunnel is widened as a cutting would be."""
    bridges = tuple(stretch for stretch in structures if stretch.kind == BRIDGE)
    standards, aside = settings.standards, settings.road.lane_offset
    step = max((standards.needed_sight or furthest) / _SECTIONS, 1.0)
    stations = np.linspace(0, road.length, math.ceil(road.length / step) + 1)
    margin, parts = math.ceil(2 * furthest / stations[1]), []
    for first in range(0, len(stations), _AT_ONCE):
        start = max(first - margin, 0)
        along = stations[start : first + _AT_ONCE + margin]
        sections = CrossSections(sampler, road, profile, along, bridges)
        eyes = (first - start, min(first + _AT_ONCE, len(stations)) - start)
        (x, y, heading, _), offsets = sections.poses.T, sections.offsets
        surface = sections.finished + sampler.template.topsoil * (offsets > sections.extents[..., None])
        room = room_beside(
            sections.poses, along, sections.poses, along, np.full((len(along), 2), furthest), 2 * furthest
        )
        axes, by_lane = np.column_stack([x, y, np.cos(heading), np.sin(heading)]), []
        for side, left in enumerate((aside, -aside) if aside else (0.0,)):
            level = sections.levels + aside * sections.shape[:, side, CROSS_SLOPE]
            driven = along - left * sections.poses[:, HEADING]
            lane = np.column_stack([x - left * axes[:, 3], y + left * axes[:, 2], level, driven])
            heights = standards.eye_height, standards.object_height
            by_lane.append(_seen(lane, axes, offsets, surface, room, eyes, heights, furthest))
        parts.append(np.fmin.reduce(by_lane))
    return Visibility(stations, np.concatenate(parts))
