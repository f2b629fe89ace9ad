"""What all tables of the study file share: strict numbers, each marked with its dimension."""

from enum import Enum
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator


class Dimension(Enum):
    """What a number measures, so that a reader can convert a study from other units."""

    LENGTH = "m"
    COORDINATE = "m east or north"
    ELEVATION = "m above datum"
    STATION = "m along the baseline"
    AREA = "m²"
    VOLUME = "m³"
    PER_LENGTH = "per m"
    PER_AREA = "per m²"
    PER_VOLUME = "per m³"
    PER_HAUL = "per m³ per m"
    SPEED = "km/h"
    JERK = "m/s³"


class UnitSymbol(Enum):
    """Shown after a number. It is the same in every system of units, so nothing is converted by it."""

    PERCENT = " %"
    DEGREES = "°"
    PER_PERCENT = "/%"


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Count = Annotated[int, Field(strict=True, ge=1)]
Name = Annotated[str, Field(min_length=1, max_length=200)]

Length = Annotated[NotNegative, Dimension.LENGTH]
PositiveLength = Annotated[Positive, Dimension.LENGTH]
Coordinate = Annotated[Number, Dimension.COORDINATE]
Elevation = Annotated[Number, Dimension.ELEVATION]
Station = Annotated[Number, Dimension.STATION]
Area = Annotated[NotNegative, Dimension.AREA]
Volume = Annotated[NotNegative, Dimension.VOLUME]
Percent = Annotated[Number, UnitSymbol.PERCENT]
PositivePercent = Annotated[Positive, UnitSymbol.PERCENT]
LengthPerPercent = Annotated[Length, UnitSymbol.PER_PERCENT]
PricePerLength = Annotated[NotNegative, Dimension.PER_LENGTH]
PricePerArea = Annotated[NotNegative, Dimension.PER_AREA]
PricePerVolume = Annotated[NotNegative, Dimension.PER_VOLUME]
PricePerHaul = Annotated[NotNegative, Dimension.PER_HAUL]


class SettingsTable(BaseModel):
    """One table of the study file: checked when made, and never again."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class StationRange(SettingsTable):
    """A part of the baseline."""

    from_station: Station
    to_station: Station

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.from_station >= self.to_station:
            raise ValueError(
                f"from_station = {self.from_station:g} is not before to_station = {self.to_station:g}; "
                "swap them"
            )
        return self


class Place(SettingsTable):
    """A spot that stays put when the road moves: a baseline station, or a pair of coordinates."""

    station: Station | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None

    @model_validator(mode="after")
    def _placed_once(self) -> Self:
        given = (self.station is not None, self.x is not None, self.y is not None)
        if given not in ((True, False, False), (False, True, True)):
            raise ValueError("give either station, or both x and y")
        return self
