"""The limits on plan and profile. Grades are in percent; up and down go with rising stations."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from hao_core.standards.design_speed import (
    FASTEST,
    FilledStandard,
    SpeedTables,
    speed_for_radius,
    standards_for,
)
from hao_core.standards.sight import stopping_distance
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


def _sight_distance(value: Any) -> Any:
    if value != "design_speed" and not (type(value) in (int, float) and 5 <= value <= 3000):
        raise ValueError(
            f'{value!r:.80} is no sight distance; give a length from 5 to 3000, or "design_speed"'
        )
    return value


SightDistance = Annotated[float | Literal["design_speed"], BeforeValidator(_sight_distance), Dimension.LENGTH]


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
    min_grade: Annotated[Percent, Field(ge=0)] = 0.0
    min_k_crest: LengthPerPercent = math.nan
    min_k_sag: LengthPerPercent = math.nan
    min_vertical_curve: Length = 0.0
    sight_distance: SightDistance | None = None
    sight_grade: Annotated[Percent, Field(ge=0, le=25)] = 0.0
    eye_height: Annotated[PositiveLength, Field(ge=0.5, le=15)] = 1.08
    object_height: Annotated[Length, Field(le=15)] = 0.6
    ranges: tuple[Range, ...] = ()

    @property
    def steepest_grade(self) -> float:
        """In either direction."""
        return max(self.max_grade_up or self.max_grade, self.max_grade_down or self.max_grade)

    @property
    def needed_sight(self) -> float | None:
        """The sight distance in metres."""
        if not isinstance(self.sight_distance, str):
            return self.sight_distance
        assert self.design_speed is not None
        return stopping_distance(self.design_speed, self.speed_tables, self.sight_grade)

    @property
    def speed(self) -> float:
        """The design speed, or else the one that the least radius suits."""
        return self.design_speed or speed_for_radius(self.min_radius, self.superelevation)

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
        if self.sight_distance == "design_speed" and self.design_speed is None:
            raise ValueError(
                'sight_distance = "design_speed", but design_speed is missing; add it, or give a length'
            )
        if self.sight_grade and self.sight_distance != "design_speed":
            raise ValueError(
                f'sight_grade = {self.sight_grade:g} only lengthens sight_distance = "design_speed"; '
                "set that, or remove sight_grade"
            )
        if self.min_grade >= (steepest := self.steepest_grade):
            raise ValueError(
                f"min_grade = {self.min_grade:g} is not below the steepest grade, {steepest:g}; lower it"
            )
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


class Switchbacks(SettingsTable):
    """Arcs that turn the road back on itself may be as tight as `radius`, and have their own `max_grade`."""

    radius: PositiveLength
    max_grade: PositivePercent | None = None


class Pitches(SettingsTable):
    """A grade steeper than the sustained one lasts at most `max_length`, and the next is `min_gap` away."""

    sustained_grade: PositivePercent | None = None
    sustained_grade_up: PositivePercent | None = None
    sustained_grade_down: PositivePercent | None = None
    max_length: Annotated[PositiveLength, Field(ge=10)]
    min_gap: PositiveLength | None = None

    @model_validator(mode="after")
    def _has_a_grade(self) -> Self:
        if not (self.sustained_grade or self.sustained_grade_up or self.sustained_grade_down):
            raise ValueError("sustained_grade is missing; add the steepest grade that may go on without end")
        return self


class Superelevation(SettingsTable):
    """Tilts the road on curves. With no spiral, the share `on_tangent` of the runoff precedes the arc."""

    on_tangent: Annotated[Percent, Field(ge=0, le=100)] = 67.0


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
