"""Where the road may go."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hao_core.study.table import Coordinate, Count, PositiveLength, SettingsTable


class Box(SettingsTable):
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


class FixedSpacing(SettingsTable):
    """Makes the search use the paper's fixed cross-sections. Reported costs never do."""

    station_spacing: Annotated[PositiveLength, Field(ge=0.5)] = 10.0
    offset_spacing: Annotated[PositiveLength, Field(ge=0.1)] = 2.0


class CorridorSettings(SettingsTable):
    half_width: PositiveLength
    boxes: tuple[Box, ...] = ()


class MapPoint(SettingsTable):
    x: Coordinate
    y: Coordinate


class Via(MapPoint):
    """A place that the route passes `within` this distance of."""

    within: Annotated[PositiveLength, Field(ge=0.1)] = 10.0


class RouteSettings(SettingsTable):
    """With no `end`, the route ends anywhere on a line that is given beside the settings."""

    start: MapPoint
    end: MapPoint | None = None
    via: Annotated[tuple[Via, ...], Field(max_length=8)] = ()
    options: Annotated[Count, Field(le=8)] = 3
