"""The limits on plan and profile. Grades are in percent; up and down go with rising stations."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from hao_core.standards.design_speed import FASTEST, FilledStandard, SpeedTables, standards_for
from hao_core.study.table import (
    Count,
    Dimension,
    Elevation,
    Length,
    LengthPerPercent,
    Name,
    Percent,
    Place,
    Positive,
    PositiveLength,
    PositivePercent,
    SettingsTable,
    StationRange,
    UnitSymbol,
)


class _OptionalLimits(SettingsTable):
    max_grade_up: PositivePercent | None = None
    max_grade_down: PositivePercent | None = None
    max_cut_depth: Length | None = None
    max_fill_height: Length | None = None


class Range(_OptionalLimits, StationRange):
    """Limits that replace the general ones between two baseline stations."""

    max_grade: PositivePercent | None = None
    min_k_crest: LengthPerPercent | None = None
    min_k_sag: LengthPerPercent | None = None


class Standards(_OptionalLimits):
    """Those that start as NaN must be given, or follow from `design_speed`."""

    design_speed: Annotated[Positive, Dimension.SPEED] | None = None
    speed_tables: SpeedTables = "metric"
    superelevation: Annotated[Percent, Field(ge=-8, le=12)] = 6.0
    min_radius: PositiveLength = math.nan
    min_tangent: Length = 0.0
    min_arc: Length = 0.0
    max_curves: Annotated[Count, Field(le=5000)] | None = None
    max_grade: PositivePercent = math.nan
    min_k_crest: LengthPerPercent = math.nan
    min_k_sag: LengthPerPercent = math.nan
    min_vertical_curve: Length = 0.0
    ranges: tuple[Range, ...] = ()

    @property
    def for_speed(self) -> dict[str, FilledStandard]:
        """Every standard that the design speed can fill in."""
        if self.design_speed is None:
            return {}
        return standards_for(self.design_speed, self.superelevation, self.speed_tables)

    @property
    def from_speed(self) -> dict[str, FilledStandard]:
        """Those of them that the study left out."""
        return {name: filled for name, filled in self.for_speed.items() if name not in self.model_fields_set}

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.design_speed or 0) > FASTEST[self.speed_tables]:
            raise ValueError(
                f"standards.design_speed = {self.design_speed:.4g} is beyond the tables, which end at "
                "120 km/h and 80 mph. Lower it, or leave it out and give each standard"
            )
        self.__dict__.update({name: filled.value for name, filled in self.from_speed.items()})
        for name in ("min_radius", "max_grade", "min_k_crest", "min_k_sag"):
            if math.isnan(getattr(self, name)):
                raise ValueError(f"standards.{name} is missing. Add it, or standards.design_speed")
        return self

    @model_serializer(mode="wrap")
    def _as_given(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """So that a copy still knows which values follow from the speed."""
        given = {name: value for name, value in dump(self).items() if name not in self.from_speed}
        if self.design_speed is not None and "min_vertical_curve" in self.model_fields_set:
            given["min_vertical_curve"] = self.min_vertical_curve  # though it may equal the default
        return given


class Transitions(SettingsTable):
    """A clothoid at each end of each arc: of this `length`, or as long as `jerk` asks, whichever is more."""

    length: Length = 0.0
    jerk: Annotated[Positive, Dimension.JERK] | None = None


def _bearing(value: Any) -> Any:
    if value != "baseline" and not (type(value) in (int, float) and 0 <= value <= 360):
        raise ValueError(f'{value!r:.80} is no bearing; give 0 to 360 degrees from grid north, or "baseline"')
    return value


Bearing = Annotated[float | Literal["baseline"], BeforeValidator(_bearing), UnitSymbol.DEGREES]


class Ends(SettingsTable):
    """How the road ties in. An elevation that is left out is the ground's; a grade or bearing is free."""

    start_elevation: Elevation | None = None
    end_elevation: Elevation | None = None
    start_grade: Percent | None = None
    end_grade: Percent | None = None
    start_bearing: Bearing | None = None
    end_bearing: Bearing | None = None


class SimpleProfile(SettingsTable):
    """Merges the spline into few curves and straight grades, for at most this percent more."""

    extra_cost: Annotated[Percent, Field(ge=0, le=100)] = 1.0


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
