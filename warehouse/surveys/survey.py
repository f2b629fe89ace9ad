"""A survey as its file holds it: where it lies is known, but it is not yet cut to the corridor."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hao_core.arrays import Bools, Floats, Ints
from hao_core.errors import InputError
from warehouse.crs.matching import Side
from warehouse.crs.reference import Reference

_DEEPEST, _HIGHEST = -998.0, 9000.0  # m: anything beyond is an undeclared no-data value
_BLANKS = (-999.0, -999.9, -999.99)  # which in feet would pass for ground


class NoHeightsError(InputError):
    """A sound file that is not a survey, such as a picture or an index of tiles."""


def is_ground(heights: Floats, unit: float) -> Bools:
    plausible: Bools = (heights * unit > _DEEPEST) & (heights * unit < _HIGHEST)
    return plausible & ~np.isin(heights, _BLANKS)


@dataclass(frozen=True, eq=False)
class Raster:
    """A raster. `centres` is (3, 3), and takes a cell's column, row and 1 to the x and y of its centre."""

    centres: Floats
    width: int
    height: int
    is_bytes: bool = False


@dataclass(frozen=True, eq=False)
class Faces:
    vertices: Floats
    faces: Ints


@dataclass(frozen=True, eq=False)
class Cloud:
    """`chunks` yields (n, 3) points. `follows_lines` if they were set along contours or breaklines."""

    chunks: Callable[[], Iterator[Floats]]
    follows_lines: bool = False


@dataclass(frozen=True, eq=False)
class Survey:
    """`corners` is (2, 2): the least and greatest x and y. Cross-sections have `ends` on their line."""

    path: Path
    name: str | None
    reference: Reference
    corners: Floats
    content: Raster | Faces | Cloud
    summary: str
    notes: tuple[str, ...] = ()
    companions: tuple[Path, ...] = ()
    ends: Floats | None = None
    looks_designed: bool = False

    def side(self, key: str) -> Side:
        return Side(key, self.path, self.reference, self.corners)


def corners_of(points: Floats) -> Floats:
    return np.array([points[:, :2].min(axis=0), points[:, :2].max(axis=0)])


def faces_survey(path: Path, name: str | None, reference: Reference, vertices: Floats, faces: Ints) -> Survey:
    summary = f"{len(faces):,} faces on {len(vertices):,} points"
    return Survey(path, name, reference, corners_of(vertices), Faces(vertices, faces), summary)


def cloud_survey(
    path: Path, name: str | None, reference: Reference, points: Floats, notes: tuple[str, ...] = ()
) -> Survey:
    if len(points) < 3:
        raise InputError(f"{path}: has {len(points)} points with a height. A surface needs at least three.")
    cloud = Cloud(lambda: (points[first : first + 1_000_000] for first in range(0, len(points), 1_000_000)))
    return Survey(path, name, reference, corners_of(points), cloud, f"{len(points):,} points", notes)
