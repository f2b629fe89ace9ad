"""Unit prices, in any one currency."""

from hao_core.study.table import (
    Name,
    PricePerArea,
    PricePerHaul,
    PricePerLength,
    PricePerVolume,
    SettingsTable,
)


class Costs(SettingsTable):
    cut: PricePerVolume
    fill: PricePerVolume
    haul: PricePerHaul | None = None
    borrow: PricePerVolume | None = None
    waste: PricePerVolume | None = None
    pavement: PricePerLength = 0.0
    wall: PricePerArea = 0.0
    land: PricePerArea = 0.0


class HaulClass(SettingsTable):
    """One way to move earth, such as dozer or truck."""

    name: Name
    loading: PricePerVolume = 0.0
    haul: PricePerHaul
