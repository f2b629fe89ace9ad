"""The cross-section template."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hao_core.study.table import Length, Number, Positive, PositiveLength, Table


class Road(Table):
    width: PositiveLength
    cut_slope: Positive
    fill_slope: Positive
    crossfall: Annotated[Number, Field(ge=-20, le=20)] = 0.0
    ditch_depth: Length = 0.0
    ditch_width: Length = 0.0
    reach: Annotated[PositiveLength, Field(le=1000)] = 60.0

    @property
    def hinge(self) -> float:
        """The offset at which a cut slope starts to rise: the far side of the ditch."""
        return self.width / 2 + self.ditch_depth * self.fill_slope + self.ditch_width

    @model_validator(mode="after")
    def _reaches_past_the_ditch(self) -> Self:
        if self.reach < self.hinge:
            raise ValueError(
                f"reach = {self.reach:g} ends inside the road and its ditch, which take {self.hinge:g} m "
                "from the centreline; raise reach"
            )
        return self
