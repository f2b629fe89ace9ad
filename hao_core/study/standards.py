"""The limits on plan and profile. Grades are in percent; up and down go with rising stations."""

from typing import Self

from pydantic import model_validator

from hao_core.study.table import (
    Elevation,
    Length,
    Name,
    Number,
    Place,
    Positive,
    PositiveLength,
    Station,
    Table,
)


class _OptionalLimits(Table):
    max_grade_up: Positive | None = None
    max_grade_down: Positive | None = None
    max_cut_depth: Length | None = None
    max_fill_height: Length | None = None


class Range(_OptionalLimits):
    """Limits that replace the general ones between two baseline stations."""

    from_station: Station
    to_station: Station
    max_grade: Positive | None = None
    min_k_crest: Length | None = None
    min_k_sag: Length | None = None

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.from_station >= self.to_station:
            raise ValueError(
                f"from_station = {self.from_station:g} is not before to_station = {self.to_station:g}; "
                "swap them"
            )
        return self


class Standards(_OptionalLimits):
    min_radius: PositiveLength
    min_tangent: Length = 0.0
    max_grade: Positive
    min_k_crest: Length
    min_k_sag: Length
    min_vertical_curve: Length = 0.0
    ranges: tuple[Range, ...] = ()


class Ends(Table):
    """How the road ties in. An elevation that is left out is the ground's; a grade is free."""

    start_elevation: Elevation | None = None
    end_elevation: Elevation | None = None
    start_grade: Number | None = None
    end_grade: Number | None = None


class ControlPoint(Place):
    name: Name | None = None
    elevation: Elevation | None = None
    min_elevation: Elevation | None = None
    max_elevation: Elevation | None = None

    @model_validator(mode="after")
    def _controls_something(self) -> Self:
        low, high = self.min_elevation, self.max_elevation
        if (self.elevation is None) == (low is None and high is None):
            raise ValueError("give either elevation, or one or both of min_elevation and max_elevation")
        if low is not None and high is not None and low > high:
            raise ValueError(f"min_elevation = {low:g} is above max_elevation = {high:g}; swap them")
        return self
