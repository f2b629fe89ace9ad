"""The interface of an input format."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.crs.reference import Reference
from warehouse.formats.base.head import FileHead
from warehouse.lines.baseline import Course
from warehouse.lines.drawn import CandidateLines
from warehouse.lines.features import MapFeature
from warehouse.study_file.sources import UNITS, GroundSource, ShapeSource
from warehouse.surveys.linework import SurveyOptions
from warehouse.surveys.survey import NoHeightsError, Survey

# Given the study's source in metres, the baseline, the metres in its unit, and the working reference.
SectionsReader = Callable[[GroundSource, Course, float, Reference], Survey]


@dataclass(frozen=True)
class GroundRequest:
    """A file that the study names as ground, under `key`. `road` is the baseline's name, if it has one."""

    path: Path
    source: GroundSource
    key: str
    road: str | None
    journal: Journal

    @property
    def options(self) -> SurveyOptions:
        return SurveyOptions(self.key, self.source.zeros, UNITS.get(self.source.units or ""))


@dataclass(frozen=True)
class ShapeRequest:
    """A file that the study names, under `key`, as a baseline, a corridor or a part of the site."""

    path: Path
    source: ShapeSource
    key: str
    journal: Journal


@dataclass(frozen=True)
class Ground:
    """All `surveys` are used if the study names them. Otherwise they are alternatives, as `advice` says.

    Cross-sections by station have no position until the baseline is read, so they come as `sections`.
    """

    surveys: list[Survey]
    advice: str = ""
    sections: SectionsReader | None = None


class Format(ABC):
    """Override those of `ground`, `lines` and `shapes` that the format can supply.

    Return coordinates as the file has them, with a `Reference` for what it says of its units and CRS.
    Conversion, cutting to the corridor and curve fitting are the same for every format.
    """

    name: str  # as it reads after "is a"
    has_attributes = False  # which the study's `where` can filter by
    is_raster = False  # which GDAL opens, so that its cells can be land prices

    @abstractmethod
    def recognizes(self, head: FileHead) -> bool: ...

    @abstractmethod
    def describe(self, path: Path, journal: Journal) -> Iterable[str]:
        """The lines that `hao inspect` prints."""

    def ground(self, request: GroundRequest) -> Ground:
        raise NoHeightsError(
            f"{request.path}: is a {self.name}, which has no ground. Name a survey in {request.key}.path."
        )

    def lines(self, request: ShapeRequest) -> CandidateLines:
        """The lines that could be the baseline."""
        raise self._without_shapes(request)

    def shapes(self, request: ShapeRequest, *, polygons: bool, lines: bool) -> list[MapFeature]:
        """The features that the study selects. The flags say what the caller can use; more may be given."""
        raise self._without_shapes(request)

    def _without_shapes(self, request: ShapeRequest) -> InputError:
        return InputError(
            f"{request.path}: is a {self.name}, which holds no {request.key}. Name a LandXML, CSV, GeoJSON, "
            "GeoPackage, shapefile, KML, GPX or DXF file."
        )
