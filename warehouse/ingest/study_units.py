"""Turns the numbers of a study into metres, and its stations into distances along the baseline."""

from hao_core.study.table import Dimension
from warehouse.common.units import Units
from warehouse.lines.baseline import Course
from warehouse.study_file.schema import StudyFile

# These mark out a range or the line itself, so they may run past an end of the part that is used.
_MAY_OVERRUN = ("standards.ranges", "corridor.widths", "keep", "bridges", "tunnels")


def in_metres(study: StudyFile, units: Units, map_unit: float) -> StudyFile:
    """Stations stay the designer's. Coordinates are read off the baseline's map, so they have its unit."""

    def change(key: str, dimension: Dimension, value: float) -> float:
        if dimension is Dimension.STATION:
            return value
        return value * (map_unit if dimension is Dimension.COORDINATE else units.size(dimension))

    return study.converted(change)


def with_distances(study: StudyFile, course: Course, units: Units) -> StudyFile:
    stationing, length = course.stationing, course.line.length
    begin, end, last_run = stationing.ranges(length)[-1]

    def change(key: str, dimension: Dimension, value: float) -> float:
        if dimension is not Dimension.STATION or key.startswith("baseline."):
            return value
        station = value * units.metres
        if key.startswith(_MAY_OVERRUN) and not stationing.distances(station, length):
            if station < stationing.start:
                return station - stationing.start
            if station > last_run + end - begin:
                return begin + station - last_run
        return stationing.distance(key, station, length, units)

    return study.converted(change)


def has_stations(study: StudyFile) -> bool:
    found = []

    def look(key: str, dimension: Dimension, value: float) -> float:
        found.append(dimension is Dimension.STATION)
        return value

    study.converted(look)
    return any(found)
