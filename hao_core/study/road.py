"""The cross-section template."""

from collections import Counter
from typing import Annotated, Self

from pydantic import Field, model_validator

from hao_core.study.table import Length, Percent, Positive, PositiveLength, SettingsTable


class WideningRule(SettingsTable):
    """The `width` that is added on the inside of a curve of this radius."""

    radius: PositiveLength
    width: Annotated[Length, Field(le=50)]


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

    @property
    def hinge(self) -> float:
        """The offset at which a cut slope starts to rise: the far side of the ditch."""
        return self.width / 2 + self.ditch_depth * self.fill_slope + self.ditch_width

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
