"""Where the road may go."""

from typing import Self

from pydantic import model_validator

from hao_core.study.table import Coordinate, Count, PositiveLength, Table


class Box(Table):
    """The rectangle that one intersection point must stay in: the paper's (15). The first curve is 1."""

    point: Count
    x_min: Coordinate
    x_max: Coordinate
    y_min: Coordinate
    y_max: Coordinate

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        for axis, low, high in (("x", self.x_min, self.x_max), ("y", self.y_min, self.y_max)):
            if low > high:
                raise ValueError(f"{axis}_min = {low} is above {axis}_max = {high}; swap them")
        return self


class CorridorSettings(Table):
    half_width: PositiveLength
    boxes: tuple[Box, ...] = ()
