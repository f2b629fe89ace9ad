"""The study's [route], as it is written: on the terrain's grid, or in degrees."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hao_core.study.table import Count, Number, PositiveLength, SettingsTable
from warehouse.study_file.sources import ShapeSource


class RoutePoint(SettingsTable):
    x: Annotated[Number, Field(gt=-1e10, lt=1e10)] | None = None
    y: Annotated[Number, Field(gt=-1e10, lt=1e10)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None

    @model_validator(mode="after")
    def _is_placed_once(self) -> Self:
        given = [name for name in ("x", "y", "lon", "lat") if getattr(self, name) is not None]
        if given not in (["x", "y"], ["lon", "lat"]):
            raise ValueError("give either x and y, on the terrain's grid, or lon and lat")
        return self


class RouteVia(RoutePoint):
    within: Annotated[PositiveLength, Field(ge=0.1)] = 10.0


class StudyRoute(SettingsTable):
    start: RoutePoint
    end: RoutePoint | None = None
    end_on: ShapeSource | None = None
    via: Annotated[tuple[RouteVia, ...], Field(max_length=8)] = ()
    area: ShapeSource | None = None
    options: Annotated[Count, Field(le=8)] = 3

    @property
    def points(self) -> dict[str, RoutePoint]:
        """In order, by their keys."""
        vias = {f"route.via[{number}]": via for number, via in enumerate(self.via, 1)}
        return {"route.start": self.start, **vias} | ({"route.end": self.end} if self.end else {})

    @model_validator(mode="after")
    def _ends_once(self) -> Self:
        if (self.end is None) == (self.end_on is None):
            raise ValueError("give either end, a point, or [route.end_on], a file with a road to end on")
        return self
