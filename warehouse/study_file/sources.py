"""The tables of the study file that name other files."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, model_validator

from hao_core.study.corridor import CorridorSettings
from hao_core.study.structures import Bridges, Culverts, Tunnels
from hao_core.study.table import (
    Area,
    Length,
    Name,
    NotNegative,
    PositiveLength,
    PositivePercent,
    PricePerArea,
    PricePerLength,
    PricePerVolume,
    SettingsTable,
    Station,
)

FOOT, SURVEY_FOOT = 0.3048, 1200 / 3937
UNITS = {"m": 1.0, "ft": FOOT, "us-ft": SURVEY_FOOT, "cm": 0.01, "mm": 0.001, "in": 0.0254}
_SPELLINGS = {
    "m": ("metre", "metres", "meter", "meters", "metric"),
    "ft": ("foot", "feet", "ift", "internationalfoot", "internationalfeet"),
    "us-ft": ("usft", "ftus", "usfoot", "usfeet", "footus", "sft", "ussurveyfoot", "ussurveyfeet"),
    "cm": ("centimeter", "centimetre"),
    "mm": ("millimeter", "millimetre"),
    "in": ("inch", "inches"),
}


def unit_named(text: str) -> str | None:
    word = "".join(filter(str.isalpha, text.lower()))
    return next((unit for unit, others in _SPELLINGS.items() if word == unit or word in others), None)


def _known_unit(text: str) -> str:
    if unit := unit_named(text):
        return unit
    raise ValueError(f'"{text}" is not a unit; write "m", "ft" or "us-ft" (the US survey foot)')


def _known_columns(text: str) -> str:
    letters = text.upper().replace(",", "").replace(" ", "")
    used = [letter for letter in letters.replace("X", "E").replace("Y", "N") if letter not in "PD-"]
    if not set(used) <= set("ENZRSO") or len(set(used)) < max(len(used), 2):
        raise ValueError(
            f'"{text}" must have one letter a column, as in "PNEZD": E or X east, N or Y north, Z elevation, '
            "R radius, S station, O offset, and P, D or - for a column to pass over"
        )
    return letters


def _as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Text = Annotated[str, Field(min_length=1, max_length=10_000), BeforeValidator(_as_text)]
Label = Annotated[Name, BeforeValidator(_as_text)]
Zeros = Literal["auto", "ground", "no-data"]
Unit = Annotated[str, AfterValidator(_known_unit)]


class Source(SettingsTable):
    """What a file does not say about itself, or says wrongly."""

    crs: Text | None = None
    units: Unit | None = None
    height_units: Unit | None = None
    axis_order: Literal["xy", "yx"] | None = None
    columns: Annotated[str, AfterValidator(_known_columns)] | None = None


class GroundSource(Source):
    """Files, relative to the study file, and which surfaces or layers of them."""

    path: Annotated[tuple[Text, ...], BeforeValidator(_as_list), Field(min_length=1)]
    name: Annotated[tuple[Label, ...], BeforeValidator(_as_list)] = ()
    classes: Annotated[
        tuple[Annotated[int, Field(strict=True, ge=0, le=255)], ...], BeforeValidator(_as_list)
    ] = (2,)
    max_edge: PositiveLength | None = None
    height_field: Label | None = None
    zeros: Zeros = "auto"
    positive_offset: Literal["right", "left"] = "right"


class TerrainSource(GroundSource):
    later: tuple[GroundSource, ...] = ()


class ShapeSource(Source):
    path: Text
    name: Label | None = None
    where: dict[str, Any] = Field(default_factory=dict)


class BaselineSource(ShapeSource):
    profile: Label | None = None
    start_station: Station | None = None
    from_station: Station | None = None
    to_station: Station | None = None
    reverse: StrictBool = False
    tolerance: PositiveLength | None = None


class SiteSource(ShapeSource):
    label: Label | None = None


class NoGoSource(SiteSource):
    buffer: Length = 0.0
    passed_by: Annotated[tuple[Literal["bridge", "tunnel"], ...], BeforeValidator(_as_list)] = ()


class PricedSource(SiteSource):
    price: NotNegative | None = None
    price_field: Label | None = None


class LandSource(PricedSource):
    price: PricePerArea | None = None


class CrossingSource(PricedSource):
    above: Length | None = None
    below: Length | None = None
    span: Length = 0.0

    @model_validator(mode="after")
    def _asks_for_something(self) -> Self:
        if self.above is not None and self.below is not None:
            raise ValueError(f"above = {self.above:g} and below = {self.below:g} cannot both hold; keep one")
        has_clearance = self.above is not None or self.below is not None
        if self.span and not has_clearance:
            raise ValueError(
                f"span = {self.span:g} needs above, for a bridge, or below, for a tunnel; add one"
            )
        if self.price is None and self.price_field is None and not has_clearance:
            raise ValueError("give the price of one crossing, or name an attribute in price_field")
        return self


class ZoneSource(SiteSource):
    """`fields` names the attribute that has each zone's own value of a key."""

    cut: PricePerVolume | None = None
    rock: PricePerVolume | None = None
    fill: PricePerVolume | None = None
    pavement: PricePerLength | None = None
    rock_depth: Length | None = None
    max_grade: PositivePercent | None = None
    max_cut_depth: Length | None = None
    max_fill_height: Length | None = None
    fields: dict[str, Label] = Field(default_factory=dict)

    @classmethod
    def value_keys(cls) -> list[str]:
        return [key for key in cls.model_fields if key not in SiteSource.model_fields and key != "fields"]

    @model_validator(mode="after")
    def _gives_something(self) -> Self:
        keys = self.value_keys()
        for unknown in sorted(self.fields.keys() - set(keys)):
            raise ValueError(f"fields has {unknown:.80}, which a zone cannot give; use {', '.join(keys)}")
        if not self.fields and all(getattr(self, key) is None for key in keys):
            raise ValueError(f"give at least one of {', '.join(keys)}, or name its attribute under fields")
        return self


class StreamSource(PricedSource):
    price: PricePerLength | None = None


class StructureAreas(SettingsTable):
    required_areas: tuple[SiteSource, ...] = ()
    forbidden_areas: tuple[SiteSource, ...] = ()


class StudyBridges(StructureAreas, Bridges):
    pass


class StudyTunnels(StructureAreas, Tunnels):
    pass


class StudyCulverts(Culverts):
    streams: tuple[StreamSource, ...] = ()
    catchment: Annotated[Area, Field(gt=0)] | None = None

    @model_validator(mode="after")
    def _has_streams_once(self) -> Self:
        if bool(self.streams) == (self.catchment is not None):
            raise ValueError(
                "give either [[culverts.streams]], with a map file, or catchment, the area that drains into "
                "the smallest stream to find in the terrain; and not both"
            )
        return self


class Width(SettingsTable):
    station: Station
    left: Length
    right: Length


class StudyCorridor(CorridorSettings):
    half_width: PositiveLength | None = None  # type: ignore[assignment]
    widths: tuple[Width, ...] = ()
    polygon: ShapeSource | None = None

    @model_validator(mode="after")
    def _is_bounded(self) -> Self:
        if self.half_width is None and not self.widths and self.polygon is None:
            raise ValueError(
                "corridor.half_width is missing; add it, or [[corridor.widths]], or [corridor.polygon]"
            )
        return self
