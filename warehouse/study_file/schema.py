"""The study file: the settings of hao_core, with a name, its units and the files to read."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import ValidationError, model_validator

from hao_core.errors import InputError
from hao_core.study.earthworks import Material
from hao_core.study.settings import Settings
from hao_core.study.table import Dimension, Name
from warehouse.common.journal import blaming
from warehouse.common.stations import parse_station
from warehouse.study_file.dimensions import Change, with_changed_numbers
from warehouse.study_file.errors import explain, known_keys
from warehouse.study_file.overrides import overridden
from warehouse.study_file.parsing import read_tables
from warehouse.study_file.route import StudyRoute
from warehouse.study_file.sources import (
    BaselineSource,
    CrossingSource,
    GroundSource,
    LandSource,
    NoGoSource,
    SiteSource,
    StudyBridges,
    StudyCorridor,
    StudyCulverts,
    StudyTunnels,
    TerrainSource,
    ZoneSource,
)

__all__ = ["StudyFile", "known_keys", "read_study", "study_from"]

_ROUND_FEET = 25.0
_AREAS = ("required_areas", "forbidden_areas")


class SurveyedMaterial(Material):
    surface: GroundSource | None = None


class StudyFile(Settings):
    """As it was written: in its own `units`, and with the designer's stations."""

    name: Name
    units: Literal["metric", "us"] = "metric"
    terrain: TerrainSource
    baseline: BaselineSource | None = None
    corridor: StudyCorridor | None = None  # type: ignore[assignment]
    route: StudyRoute | None = None  # type: ignore[assignment]
    zones: tuple[ZoneSource, ...] = ()
    materials: tuple[SurveyedMaterial, ...] = ()
    no_go: tuple[NoGoSource, ...] = ()
    land: tuple[LandSource, ...] = ()
    crossings: tuple[CrossingSource, ...] = ()
    bridges: StudyBridges | None = None
    tunnels: StudyTunnels | None = None
    culverts: StudyCulverts | None = None

    @model_validator(mode="before")
    @classmethod
    def _takes_us_speed_tables(cls, tables: Any) -> Any:
        standards = tables.get("standards")
        if tables.get("units") == "us" and isinstance(standards, dict) and "design_speed" in standards:
            return tables | {"standards": {"speed_tables": "us"} | standards}
        return tables

    @model_validator(mode="before")
    @classmethod
    def _rounds_to_feet(cls, tables: Any) -> Any:
        tidy = tables.get("tidy", {})
        if tables.get("units") == "us" and isinstance(tidy, dict):
            return tables | {"tidy": {"round_to": _ROUND_FEET} | tidy}
        return tables

    @model_validator(mode="before")
    @classmethod
    def _has_a_baseline_or_a_route(cls, tables: Any) -> Any:
        for key in ("baseline", "corridor"):
            if tables.get("route") is None and tables.get(key) is None:
                other = ", or [route] in place of it and [corridor]" * (key == "baseline")
                raise ValueError(f"{key} is missing. Add it{other}")
            if tables.get("route") is not None and tables.get(key) is not None:
                raise ValueError(
                    f"[route] stands in place of [baseline] and [corridor]. Remove [{key}], or [route]"
                )
        return tables

    @property
    def site_sources(self) -> dict[str, SiteSource]:
        kinds: dict[str, Sequence[SiteSource]] = {
            "no_go": self.no_go,
            "land": self.land,
            "zones": self.zones,
            "crossings": self.crossings,
        }
        for name, table in (("bridges", self.bridges), ("tunnels", self.tunnels)):
            kinds |= {f"{name}.{key}": getattr(table, key) for key in _AREAS if table}
        kinds["culverts.streams"] = self.culverts.streams if self.culverts else ()
        return {f"{kind}[{n}]": source for kind in kinds for n, source in enumerate(kinds[kind], 1)}

    def converted(self, change: Change) -> Self:
        """Only what the user wrote is changed; the defaults are in metres already."""
        tables = with_changed_numbers(type(self), self.model_dump(exclude_unset=True), change)
        try:
            return self.model_validate(tables)
        except ValidationError as error:
            raise InputError(f"{explain(error, StudyFile)} (These values are in metres.)") from error

    def settings(self, half_width: float | None = None, route: dict[str, Any] | None = None) -> Settings:
        """What hao_core needs, with no conversion. `half_width` bounds a corridor given in another way.

        `route` is that table with its points in metres.
        """
        tables = self.model_dump(
            include=set(Settings.model_fields),
            exclude={
                "materials": {"__all__": {"surface"}},
                "corridor": {"widths", "polygon"},
                "bridges": set(_AREAS),
                "tunnels": set(_AREAS),
                "culverts": {"streams", "catchment"},
            },
        )
        if self.corridor is None:
            del tables["corridor"]
        else:
            tables["corridor"]["half_width"] = half_width or self.corridor.half_width
        return Settings.model_validate(tables | {"route": route})


def _station_as_number(key: str, dimension: Dimension, value: Any) -> Any:
    if dimension is not Dimension.STATION or not isinstance(value, str):
        return value
    station = parse_station(value)
    if station is None:
        raise InputError(f'{key} = "{value:.80}" is not a station. Write 1250.0, "1+250.00" or "12+50.00".')
    return station


def study_from(tables: dict[str, Any]) -> StudyFile:
    try:
        return StudyFile.model_validate(with_changed_numbers(StudyFile, tables, _station_as_number))
    except ValidationError as error:
        raise InputError(explain(error, StudyFile)) from error


def read_study(path: Path, *, overrides: Mapping[str, object] | None = None) -> StudyFile:
    """`overrides` replace values by dotted key, in the study's own units."""
    tables = read_tables(path)
    with blaming(path):
        return study_from(overridden({"name": path.stem} | tables, overrides or {}))
