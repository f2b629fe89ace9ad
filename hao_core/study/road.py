"""The cross-section template."""

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hao_core.study.table import (
    Count,
    Length,
    Name,
    Percent,
    Positive,
    PositiveLength,
    PricePerVolume,
    SettingsTable,
)

_TWO_LANES = 5.5  # m


class WideningRule(SettingsTable):
    """The `width` that is added on the inside of a curve of this radius."""

    radius: PositiveLength
    width: Annotated[Length, Field(le=50)]


class PavementLayer(SettingsTable):
    """`carbon` is kg of CO₂e for each m³."""

    name: Name
    thickness: Annotated[PositiveLength, Field(le=5)]
    price: PricePerVolume
    carbon: PricePerVolume = 0.0


class Benches(SettingsTable):
    """A level step of this `width` after each `height` of slope."""

    height: Annotated[PositiveLength, Field(ge=1)]
    width: Annotated[PositiveLength, Field(le=50)]


class TypicalSection(SettingsTable):
    width: PositiveLength
    cut_slope: Positive
    fill_slope: Positive
    crossfall: Annotated[Percent, Field(ge=-20, le=20)] = 0.0
    ditch_depth: Length = 0.0
    ditch_width: Length = 0.0
    reach: Annotated[PositiveLength, Field(le=1000)] = 60.0
    widening: tuple[WideningRule, ...] = ()
    widening_taper: PositiveLength = 10.0
    lanes: Annotated[Count, Field(le=12)] | None = None
    pavement: tuple[PavementLayer, ...] = ()
    pavement_edge: Literal["boxed", "sloped"] = "boxed"
    cut_benches: Benches | None = None
    fill_benches: Benches | None = None

    @property
    def lane_count(self) -> int:
        return self.lanes or (2 if self.width >= _TWO_LANES else 1)

    @property
    def lane_offset(self) -> float:
        """From the centreline to the middle of the outer lane."""
        return self.width / 2 * (1 - 1 / self.lane_count)

    @property
    def pavement_depth(self) -> float:
        return sum(layer.thickness for layer in self.pavement)

    @property
    def edge_drop(self) -> float:
        """How far the earthwork's edge lies below the road's: sloped layers run out to the fill slope."""
        return self.pavement_depth if self.pavement_edge == "sloped" else 0.0

    @property
    def layer_areas(self) -> list[float]:
        """The cross-section of each pavement layer, from the top down."""
        run, above, areas = self.fill_slope * (self.pavement_edge == "sloped"), 0.0, []
        for layer in self.pavement:
            areas.append((self.width + run * (2 * above + layer.thickness)) * layer.thickness)
            above += layer.thickness
        return areas

    @property
    def hinge(self) -> float:
        """The offset at which a cut slope starts to rise: the far side of the ditch."""
        return self.width / 2 + max(self.ditch_depth, self.edge_drop) * self.fill_slope + self.ditch_width

    @property
    def widest_reach(self) -> float:
        """Widening moves the whole side out."""
        return self.reach + max((entry.width for entry in self.widening), default=0.0)

    @model_validator(mode="after")
    def _reaches_past_the_ditch(self) -> Self:
        if self.reach < self.hinge:
            raise ValueError(
                f"reach = {self.reach:g} ends inside the road and its ditch, which take {self.hinge:g} m "
                "from the centreline; raise reach"
            )
        return self

    @model_validator(mode="after")
    def _widens_once(self) -> Self:
        for radius, count in Counter(entry.radius for entry in self.widening).items():
            if count > 1:
                raise ValueError(f"widening lists radius = {radius:g} {count} times; keep one")
        return self
