"""The cost of the land under a road's works."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.costs.base import SectionCost
from hao_core.results.design import Item
from hao_core.sections.areas import LEFT, RIGHT
from hao_core.sections.series import SectionSeries
from hao_core.sections.works import Works
from hao_core.site.features import Feature, shapes_of
from hao_core.site.outlines import RUN, outlines_of, tiles_near


@compiled
def _in_road_terms(x: float, y: float, east: float, north: float, curvature: float) -> tuple[float, float]:
    """Station and offset of a point that is (x, y) from a section, to second order in the curvature."""
    ahead, left = x * east + y * north, y * east - x * north
    shrink = max(1 - curvature * left, 0.3)
    return ahead / shrink, left - curvature * ahead * ahead / (2 * shrink)


@compiled
def _swept(offset: float, right: float, left: float, curvature: float) -> tuple[float, float]:
    """The area per metre from the centreline to an offset that is held within the works, and its integral."""
    held = min(max(offset, -right), left)
    area = held - curvature * held * held / 2
    return area, held * held / 2 - curvature * held**3 / 6 + (offset - held) * area


@compiled
def _dearer_by(
    edges: Floats,
    firsts: Ints,
    circles: Floats,
    prices: Floats,
    poses: Floats,
    curvature: Floats,
    step: float,
    extents: Floats,
) -> Floats:
    """Green's theorem over each interval, so that no parcel is too small to count."""
    costs = np.zeros(extents.shape[:2])
    tiles: Ints = np.empty(0, np.int64)
    for i in range(len(poses)):
        if i % RUN == 0:
            tiles = tiles_near(circles, poses[i : i + RUN], 2 * (extents[i : i + RUN].max() + step))
        x, y, bend, reach = poses[i, 0], poses[i, 1], curvature[i], extents[i].max()
        east, north = math.cos(poses[i, 2]), math.sin(poses[i, 2])
        for tile in tiles:
            dx, dy, radius = circles[tile, 0] - x, circles[tile, 1] - y, circles[tile, 2]
            if abs(dx * east + dy * north) > radius + step / 2 * (1 + abs(bend) * reach):
                continue
            if abs(dy * east - dx * north) > radius + reach + step / 2:
                continue
            for edge in range(firsts[tile], firsts[tile + 1]):
                u0, v0 = _in_road_terms(edges[edge, 0] - x, edges[edge, 1] - y, east, north, bend)
                u1, v1 = _in_road_terms(edges[edge, 2] - x, edges[edge, 3] - y, east, north, bend)
                start, end = min(max(u0, -step / 2), step / 2), min(max(u1, -step / 2), step / 2)
                if start == end:
                    continue
                near, far = v0 + (v1 - v0) * (start - u0) / (u1 - u0), v0 + (v1 - v0) * (end - u0) / (u1 - u0)
                for k in range(extents.shape[1]):
                    left, right = extents[i, k, 0], extents[i, k, 1]
                    if abs(far - near) < 1e-3:
                        mean = _swept((near + far) / 2, right, left, bend)[0]
                    else:
                        mean = _swept(far, right, left, bend)[1] - _swept(near, right, left, bend)[1]
                        mean /= far - near
                    costs[i, k] -= prices[edge] * mean * (end - start) / step
    return costs


class LandCost(SectionCost):
    """Parcels with prices of their own, on land that costs `price` per m²."""

    def __init__(self, parcels: Sequence[Feature], price: float) -> None:
        self._parcels, self._shapes, self._price = parcels, shapes_of(parcels), price
        self._outlines = outlines_of(self._shapes)
        self._prices = np.array([parcel.price for parcel in parcels], float)
        self._premiums = self._prices[self._outlines.owners] - price
        self.per_volume = float(self._prices.max(initial=price)) / 20

    def per_section(self, sections: SectionSeries, elevations: Floats, quantities: Floats) -> Floats:
        poses, curvature, step = sections.poses, sections.curvature, sections.step
        extents = quantities[..., LEFT : RIGHT + 1]
        inward = np.column_stack([curvature, -curvature])[:, None]
        extents = np.ascontiguousarray(np.minimum(extents, 1 / np.maximum(inward, 1e-9)))
        costs: Floats = self._price * (extents * (1 - inward * extents / 2)).sum(axis=2)
        edges, _, firsts, circles = self._outlines
        poses = np.ascontiguousarray(poses[:, :3])
        return costs + _dearer_by(edges, firsts, circles, self._premiums, poses, curvature, step, extents)

    def items(self, works: Works) -> Iterator[Item]:
        """First the land in no parcel, and then the parcels of each name."""
        footprint = works.footprint
        shapely.prepare(footprint)
        areas, touched = np.zeros(len(self._shapes)), shapely.intersects(footprint, self._shapes)
        areas[touched] = shapely.area(shapely.intersection(footprint, self._shapes[touched]))
        rest = max(footprint.area - float(areas.sum()), 0.0)
        yield Item(kind="land", quantity=rest, unit="m²", cost=rest * self._price)
        names = np.array([parcel.name for parcel in self._parcels], object)
        for name in dict.fromkeys(names):
            own = names == name
            yield Item(
                kind="land",
                name=name,
                quantity=areas[own].sum(),
                unit="m²",
                cost=areas[own] @ self._prices[own],
            )
