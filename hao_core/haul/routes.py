"""The direct routes to and from pits and blocks. Each takes the haul class that is cheapest for it."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.haul.cells import Cells
from hao_core.haul.moves import BORROWED
from hao_core.restrictions.reference_points import PointStations
from hao_core.study.settings import Settings


def pit_places(settings: Settings, point_stations: PointStations) -> tuple[Floats, Floats]:
    """The station and the dead haul of each pit: borrow pits, then waste pits."""
    stations, dead_hauls = [], []
    for group, pits in (("borrow_pits", settings.borrow_pits), ("waste_pits", settings.waste_pits)):
        stations += list(point_stations.stations(group))
        for pit, distance in zip(pits, point_stations.distances[point_stations.groups[group]], strict=True):
            dead_hauls.append(distance if pit.dead_haul is None else pit.dead_haul)
    return np.array(stations), np.array(dead_hauls)


@dataclass(frozen=True, eq=False)
class Routes:
    """One entry for each route and material. `stations` holds those of all sites; see `Moves`."""

    stations: Floats
    origin: Ints
    destination: Ints
    material: Ints
    owner: Ints
    distance: Floats

    @classmethod
    def of(
        cls, settings: Settings, point_stations: PointStations, cells: Cells, fit: Ints, strata: int
    ) -> "Routes":
        pit_stations, dead_hauls = pit_places(settings, point_stations)
        stations = np.concatenate([cells.centres, pit_stations])
        dead_hauls = np.concatenate([np.zeros(len(cells.starts)), dead_hauls])
        sites = np.arange(len(stations))
        ordinary, blocks, borrow_pits, waste_pits = np.split(
            sites, np.cumsum([cells.ordinary, len(settings.blocks), len(settings.borrow_pits)])
        )
        road, borrowed, every = sites[: len(cells.starts)], np.array([BORROWED]), np.arange(strata)
        parts = []
        # The end that owns a route: 0 its origin, 1 its destination. Either of two blocks can come first.
        for origins, destinations, materials, owning_end in (
            (blocks, road, fit, 0),
            (road, blocks, fit, 1),
            (borrow_pits, ordinary, borrowed, None),
            (borrow_pits, blocks, borrowed, 1),
            (ordinary, waste_pits, every, None),
            (blocks, waste_pits, every, 0),
        ):
            grid = np.array(np.meshgrid(origins, destinations, materials, indexing="ij")).reshape(3, -1)
            owners = np.full(grid.shape[1], -1) if owning_end is None else grid[owning_end] - cells.ordinary
            parts.append(np.vstack([grid, owners]))
        origin, destination, material, owner = np.concatenate(parts, axis=1)
        distance = (
            np.abs(stations[destination] - stations[origin]) + dead_hauls[origin] + dead_hauls[destination]
        )
        return cls(stations, origin, destination, material, owner, distance)
