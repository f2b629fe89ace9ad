"""The shape of each section along a road. template.py names the columns."""

import numpy as np

from hao_core.arrays import Floats
from hao_core.geometry.centreline import Centreline
from hao_core.sections.shaping.sight_berm import Elevations, SightBerms
from hao_core.sections.shaping.superelevation import Tilting
from hao_core.sections.shaping.template import (
    CROSS_SLOPE,
    ROOM,
    SHAPE_COLUMNS,
    SIGHT_HEIGHT,
    SIGHT_OFFSET,
    WIDENING,
)
from hao_core.sections.shaping.widening import Widening
from hao_core.site.no_go import NoGo
from hao_core.study.settings import Settings

_WALL_AHEAD, _WALL_CLEAR_BY = 1.1, 0.1  # m along the road and across it, between a wall and a no-go area


class Shaper:
    def __init__(self, settings: Settings, steepest_cut: float, no_go: NoGo | None = None) -> None:
        self._walled_off = no_go if settings.walls else None
        self.widening, self._road = Widening(settings), settings.road
        self.tilting = Tilting(settings) if settings.superelevation else None
        sight = settings.standards.needed_sight
        self.berms = None if sight is None else SightBerms(settings, sight, steepest_cut)

    def typical(self, count: int) -> Floats:
        shape = np.zeros((count, 2, SHAPE_COLUMNS))
        shape[..., ROOM] = np.inf
        shape[..., CROSS_SLOPE] = -self._road.crossfall / 100
        return shape

    def at(
        self,
        road: Centreline,
        fractions: Floats,
        elevations: Elevations | None = None,
        with_berms: bool = True,
    ) -> Floats:
        """(n, 2, 5) at rising fractions of the length. Only the height of a berm depends on the profile."""
        shape, stations = self.typical(len(fractions)), fractions * road.length
        if self.widening.applies:
            shape[..., WIDENING] = self.widening.at(road.pieces, fractions)
        if self.tilting is not None:
            shape[..., CROSS_SLOPE] = self.tilting.at(road.pieces, stations)
        if self._walled_off is not None:
            shape[..., ROOM] = (
                self._walled_off.clear_width(road.at(stations), _WALL_AHEAD)[0] - _WALL_CLEAR_BY
            )
        if self.berms is not None and with_berms:
            lines = self.berms.lines(road, stations, elevations)
            shape[..., SIGHT_OFFSET] = lines.offsets
            shape[..., SIGHT_HEIGHT] = (
                lines.heights + np.minimum(shape[..., CROSS_SLOPE], 0) * self._road.lane_offset
            )
        return shape
