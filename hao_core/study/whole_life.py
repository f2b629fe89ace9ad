"""What a road costs after it is built, and its carbon. Masses, power and fuel are metric in every study."""

from typing import Annotated

from pydantic import Field

from hao_core.study.table import (
    Count,
    Dimension,
    Name,
    NotNegative,
    Percent,
    Positive,
    PricePerArea,
    PricePerLength,
    PricePerVolume,
    SettingsTable,
)

Tonnes = Annotated[Positive, Field(le=1000)]


class Vehicles(SettingsTable):
    """One kind of vehicle, with its trips in a year: `ahead` is towards rising stations.

    `power` is kW at the wheels, `drag_area` m², `idle` litres an hour, and `time_price` is for an hour.
    """

    name: Name
    trips_ahead: NotNegative = 0.0
    trips_back: NotNegative = 0.0
    mass: Tonnes
    mass_back: Tonnes | None = None
    power: Positive
    drag_area: NotNegative = 6.0
    idle: NotNegative = 2.5
    time_price: NotNegative = 0.0
    speed: Annotated[Positive, Dimension.SPEED] | None = None


class Traffic(SettingsTable):
    """`fuel_price` is for a litre."""

    vehicles: Annotated[tuple[Vehicles, ...], Field(min_length=1)]
    years: Annotated[Count, Field(le=200)] = 20
    discount_rate: Annotated[Percent, Field(ge=0, le=100)] = 4.0
    fuel_price: NotNegative
    rolling_resistance: Annotated[NotNegative, Field(le=0.3)] = 0.02

    @property
    def present_value(self) -> float:
        """Of 1 paid at the end of each year."""
        rate = self.discount_rate / 100
        return (1 - (1 + rate) ** -self.years) / rate if rate else float(self.years)


class Carbon(SettingsTable):
    """`price` is for a tonne of CO₂e. The rest are kg of it: `fuel` for a litre."""

    price: NotNegative = 0.0
    cut: PricePerVolume = 3.3
    fill: PricePerVolume = 3.3
    pavement: PricePerLength = 0.0
    wall: PricePerArea = 0.0
    bridge: PricePerArea = 0.0
    tunnel: PricePerLength = 0.0
    fuel: NotNegative = 2.66
