"""The steps from a study to its baseline and its ground."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from hao_core.corridor.region import Region
from hao_core.geometry.centreline import beside
from hao_core.geometry.locating import nearest_stations
from hao_core.terrain import Terrain
from warehouse.common.frame import Frame
from warehouse.common.journal import Journal, blaming
from warehouse.common.stations import Stationing
from warehouse.common.units import Units
from warehouse.crs.converting import convert
from warehouse.crs.reference import unit_of
from warehouse.files.finding import find_files, search
from warehouse.ingest.baselines import open_lines
from warehouse.ingest.georeferencing import georeferencing_of, note_datum, placed_surveys
from warehouse.ingest.routes.places import drawn_through
from warehouse.ingest.study_units import in_metres
from warehouse.ingest.terrain.layering import Placed, ground_within
from warehouse.ingest.terrain.opening import GroundFile, open_grounds
from warehouse.lines.baseline import Course, course_of
from warehouse.lines.drawn import CandidateLines
from warehouse.study_file.schema import StudyFile
from warehouse.study_file.sources import FOOT, SURVEY_FOOT, BaselineSource, GroundSource, ShapeSource

TERRAIN = "terrain"


def ground_sources(study: StudyFile) -> dict[str, dict[str, GroundSource]]:
    """For the terrain and for the top of each material, its sources by their key."""
    later = {f"terrain.later[{n}]": source for n, source in enumerate(study.terrain.later, 1)}
    tops = {f"materials.{m.name}.surface": m.surface for m in study.materials if m.surface}
    return {TERRAIN: {TERRAIN: study.terrain} | later} | {key: {key: top} for key, top in tops.items()}


def files_of(study_path: Path, study: StudyFile) -> dict[str, list[Path]]:
    """Every file that the study names, by key."""
    shapes: dict[str, ShapeSource | None] = {
        "baseline": study.baseline,
        "corridor.polygon": study.corridor.polygon if study.corridor else None,
        "route.area": study.route.area if study.route else None,
        "route.end_on": study.route.end_on if study.route else None,
        **study.site_sources,
    }
    grounds = {
        key: [search(study_path, key, text, folders=True) for text in source.path]
        for group in ground_sources(study).values()
        for key, source in group.items()
    }
    others = {key: find_files(study_path, key, source.path) for key, source in shapes.items() if source}
    # A folder of ground may hold the road too, or the top of the rock.
    taken = {path.resolve() for paths in others.values() for path in paths}
    taken |= {found.files[0].resolve() for finds in grounds.values() for found in finds if found.is_named}
    files = {}
    for key, finds in grounds.items():
        kept = [[p for p in f.files if f.is_named or p.resolve() not in taken] or f.files for f in finds]
        files[key] = list(dict.fromkeys(path for paths in kept for path in paths))
    return files | others


class Reading:
    """The baseline laid on the terrain. `study` is in metres, with its stations still the designer's.

    For a route, the baseline is the straight line through its points. Other files must lie near the
    `surroundings`.
    """

    def __init__(
        self, study_path: Path, study: StudyFile, files: dict[str, list[Path]], journal: Journal
    ) -> None:
        self._files, self._journal, self._study_path = files, journal, study_path
        self.path, self._road = files.get("baseline", [study_path])[0], None
        study_unit, choices = FOOT if study.units == "us" else 1.0, CandidateLines([])
        if source := study.baseline:
            choices = open_lines(self.path, source, "baseline", journal)
            lines = [
                replace(c, reference=c.reference.as_stated(source, "baseline", c.path)) for c in choices.lines
            ]
            choices, self._road = replace(choices, lines=lines), lines[0].name if len(lines) == 1 else None
        self._opened = {TERRAIN: self._open(ground_sources(study)[TERRAIN])}
        if study.route:
            choices = CandidateLines(
                [drawn_through(study_path, study.route, self._opened[TERRAIN], study_unit)]
            )
        georeferencing = self.georeferencing = georeferencing_of(
            choices, self._opened[TERRAIN], study_unit, journal
        )
        self.map_unit = (
            unit_of(georeferencing.work.crs)
            if georeferencing.reference.crs != georeferencing.work.crs
            else georeferencing.unit
        )
        self._foot = SURVEY_FOOT if math.isclose(self.map_unit, SURVEY_FOOT) else FOOT
        self.units = Units(self._foot if study.units == "us" else 1.0)
        with blaming(study_path):
            self.study = in_metres(study, self.units, self.map_unit)
        with blaming(self.path):
            self._whole = self._stationed(
                course_of(georeferencing.drawn, georeferencing.reference, georeferencing.work, study_unit)
            )
        with blaming(study_path):
            self.course = self._asked_part(self._whole)
        if georeferencing.work.crs and georeferencing.reference.crs != georeferencing.work.crs:
            journal.note(
                f'{self.path.name} is projected to "{georeferencing.work.crs.name}", and so are x and y '
                "in the study" + (", but for those of the route." if study.route else ".")
            )
            note_datum(
                georeferencing.reference, georeferencing.work, self.course.line.at([0, 1])[:, :2], journal
            )
        self._placed = {TERRAIN: self._place(TERRAIN)}
        self._keep_to_sections()
        self.surroundings = self.course.line

    @property
    def source(self) -> BaselineSource:
        return self.study.baseline or BaselineSource(path=self.path.name)

    @property
    def extent(self) -> Region:
        """The hull of all the terrain's surveys."""
        boxes = [
            (shapely.box(*one.survey.corners.ravel()), one.survey.reference) for one in self._placed[TERRAIN]
        ]
        work = self.georeferencing.work
        points = np.concatenate(
            [
                convert(shapely.get_coordinates(box.segmentize(box.length / 40)), own, work)
                for box, own in boxes
            ]
        )
        points = points[np.isfinite(points).all(axis=1)]
        return shapely.MultiPoint(points).convex_hull

    def _open(self, sources: dict[str, GroundSource]) -> list[GroundFile]:
        opened = []
        for key, source in sources.items():
            finds = [search(self._study_path, key, text, folders=True) for text in source.path]
            files = open_grounds(self._files[key], finds, source, key, self._road, self._journal)
            for number, file in enumerate(files, 1):
                companions = [other for survey in file.surveys for other in survey.companions]
                self._journal.used(key if number == 1 else f"{key}[{number}]", file.path, companions)
            opened += files
        return opened

    def _stationed(self, course: Course) -> Course:
        source = self.source
        if source.reverse:
            if self.georeferencing.drawn.profiles:
                self._journal.note(
                    "The baseline is reversed, so the file's stations and profile are not used."
                )
            self.georeferencing = replace(
                self.georeferencing, drawn=replace(self.georeferencing.drawn, profiles={})
            )
            course = course.reversed()
        if source.start_station is None:
            return course
        return replace(course, stationing=Stationing(source.start_station * self.units.metres))

    def _asked_part(self, course: Course) -> Course:
        source, length, ends = self.source, course.line.length, []
        for key, station, end in (("from", source.from_station, 0.0), ("to", source.to_station, length)):
            if station is not None:
                end = course.stationing.distance(
                    f"baseline.{key}_station", station * self.units.metres, length, self.units
                )
            ends.append(end)
        return course.part(*ends)

    def _place(self, group: str) -> list[Placed]:
        sources, line, placed = ground_sources(self.study)[group], self.course.line, []
        # Points beside the line too, for a survey that only touches the corridor.
        poses = line.at(np.linspace(0, line.length, 200))
        width = (self.study.corridor and self.study.corridor.half_width) or self.study.road.width
        near = np.stack(beside(poses, np.array([0, -width, width])), axis=-1).reshape(-1, 2)
        for file in self._opened[group]:
            source = sources[file.key]
            if file.sections:
                unit, work = self.georeferencing.unit, self.georeferencing.work
                surveys = [file.sections(source, self._whole, unit, work)]
                self._journal.note(*surveys[0].notes)
            else:
                surveys = placed_surveys(file, self.georeferencing, near, self._journal)
            placed += [Placed(survey, file.key, source.max_edge, source.zeros) for survey in surveys]
        return placed

    def _keep_to_sections(self) -> None:
        """Trims the baseline to the stations that the cross-sections cover."""
        surveys = [placed.survey for placed in self._placed[TERRAIN]]
        ends = [convert(s.ends, s.reference, self.georeferencing.work) for s in surveys if s.ends is not None]
        if len(ends) < len(surveys):
            return
        reached = nearest_stations(self.course.line, np.concatenate(ends))
        first, last = float(reached.min()), float(reached.max())
        if last - first >= 1 and (first > 0.5 or last < self.course.line.length - 0.5):
            self.course = self.course.part(first, last)
            extent = self.course.stationing.describe(self.course.line.length, self.units)
            self._journal.note(
                f"The cross-sections cover only {extent}, so that part of the baseline is used."
            )

    def reach(self, half_width: float) -> Region:
        """All the ground that a road in the corridor can touch. The buffer is coarse, so it is drawn wide."""
        distance = 1.03 * (half_width + self.study.road.widest_reach) + 1
        return shapely.LineString(self.course.line.polyline(0.1)).buffer(distance)

    def placed(self, group: str) -> list[Placed]:
        if group not in self._placed:
            self._opened[group] = self._open(ground_sources(self.study)[group])
            self._placed[group] = self._place(group)
        return self._placed[group]

    def ground(self, group: str, reach: Region, journal: Journal | None = None) -> Terrain | None:
        return ground_within(self.placed(group), self.georeferencing.work, reach, journal or self._journal)

    def names(self, group: str) -> Iterable[str]:
        return (file.path.name for file in self._opened[group])

    def frame(self) -> Frame:
        own, crs = self.georeferencing.reference, self.georeferencing.work.crs
        return Frame(
            crs=crs.to_wkt() if crs else None,
            crs_unit=unit_of(crs),
            source_crs=own.crs.to_wkt() if own.crs and own.crs != crs else None,
            plan_unit=self.map_unit,
            height_unit=own.height_unit or self.georeferencing.unit,
            report_units=self.study.units,
            start_station=self.course.stationing.start,
            station_equations=self.course.stationing.equations,
            foot=self._foot,
        )
