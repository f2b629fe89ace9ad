"""What lies in and on the ground: materials, pits and blocks."""

from typing import Annotated

from pydantic import Field, StrictBool

from hao_core.study.table import (
    Length,
    Name,
    NotNegative,
    Place,
    Positive,
    PositiveLength,
    PositivePercent,
    PricePerVolume,
    SettingsTable,
    Volume,
)


class Topsoil(SettingsTable):
    """Stripped from the whole footprint and spread on the slopes, so it is never hauled."""

    depth: PositiveLength
    price: PricePerVolume


class Sidecast(SettingsTable):
    """Spare earth may be pushed over the side, but not where the ground is steeper than `max_cross_slope`.

    With `full_bench`, no fill may be placed there either.
    """

    price: PricePerVolume = 0.0
    max_cross_slope: Annotated[PositivePercent, Field(ge=5, le=300)]
    full_bench: StrictBool = True


class Material(SettingsTable):
    """One stratum. Price and slope default to costs.cut and road.cut_slope."""

    name: Name
    depth: Length | None = None
    price: PricePerVolume | None = None
    cut_slope: Positive | None = None
    fill_factor: Positive = 1.0
    fit_for_fill: StrictBool = True


class Pit(Place):
    name: Name
    price: PricePerVolume
    dead_haul: Length | None = None
    capacity: Volume | None = None
    opening_cost: NotNegative = 0.0


class Block(Place):
    """A length of road, centred on its place, that nothing crosses until its own cut and fill are done."""

    name: Name
    length: PositiveLength = 20.0
