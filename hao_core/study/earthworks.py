"""What lies in and on the ground: materials, pits and blocks."""

from pydantic import StrictBool

from hao_core.study.table import (
    Length,
    Name,
    NotNegative,
    Place,
    Positive,
    PositiveLength,
    PricePerVolume,
    SettingsTable,
    Volume,
)


class Topsoil(SettingsTable):
    """Stripped from the whole footprint and spread on the slopes, so it is never hauled."""

    depth: PositiveLength
    price: PricePerVolume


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
