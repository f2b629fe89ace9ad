"""Bridges, tunnels, culverts and walls. Each is built only if the study has its table."""

from typing import Annotated

from pydantic import Field

from hao_core.study.table import (
    Area,
    Length,
    NotNegative,
    PositiveLength,
    PositivePercent,
    PricePerArea,
    PricePerLength,
    PricePerVolume,
    SettingsTable,
    StationRange,
)


class StructureTable(SettingsTable):
    min_length: Length = 0.0
    required: tuple[StationRange, ...] = ()
    forbidden: tuple[StationRange, ...] = ()


class Bridges(StructureTable):
    """`price` is per m² of deck, and `pier_price` per m² for each metre that it is above the ground."""

    price: PricePerArea
    pier_price: PricePerVolume = 0.0
    abutment: NotNegative = 0.0


class Tunnels(StructureTable):
    """`price` is per metre. `area` is that of the spoil."""

    price: PricePerLength
    portal: NotNegative = 0.0
    area: Area = 0.0
    min_cover: Length = 0.0
    max_grade: PositivePercent | None = None


class Culverts(SettingsTable):
    """`price` is per metre of barrel, and `headwall` for each end."""

    price: Annotated[PricePerLength, Field(gt=0)]
    headwall: NotNegative = 0.0
    diameter: PositiveLength = 0.6
    min_cover: Length = 0.5


class Walls(SettingsTable):
    """Walls may stand anywhere on a side slope, at the price of costs.wall."""

    max_height: PositiveLength = 10.0
