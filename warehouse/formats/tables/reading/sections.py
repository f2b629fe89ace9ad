"""Cross-sections as a table of station, offset and elevation. Only the baseline can place them."""

from dataclasses import replace

import numpy as np

from hao_core.errors import InputError
from warehouse.common.units import Units
from warehouse.crs.reference import Reference, unit_name
from warehouse.formats.tables.table import NumberTable
from warehouse.lines.baseline import Course
from warehouse.study_file.sources import GroundSource
from warehouse.surveys.sections import Section, surface_through
from warehouse.surveys.survey import Survey, faces_survey, is_ground
from warehouse.surveys.zeros import false_zeros, zeros_note


def survey_of_sections(
    table: NumberTable, key: str, source: GroundSource, course: Course, baseline_unit: float, work: Reference
) -> Survey:
    """Its numbers are in the baseline's unit, unless it or the study says otherwise."""
    path, notes = table.path, table.notes
    stated = table.layout.reference.as_stated(source, key, path)
    unit = stated.unit or baseline_unit
    if stated.unit is None and unit != 1:
        notes += (f'{path.name} names no unit, so it is read in "{unit_name(unit)}", as the baseline is.',)
    rows = table.stacked("station", "offset", "z")
    if "side" in table.columns:
        rows[:, 1] = np.where(table.columns["side"] < 0, -np.abs(rows[:, 1]), rows[:, 1])
    elif source.positive_offset == "left":
        rows[:, 1] *= -1
    if len(rows) > 1 and (rows[:, 1].min() >= 0 or rows[:, 1].max() <= 0):
        raise InputError(f"{path}: all its offsets are on one side. Make those on the left negative.")
    height_unit = stated.height_unit or unit
    unlevelled = false_zeros(rows, source.zeros)[0]
    notes += zeros_note(path, key, int(unlevelled.sum()), "points")
    known = is_ground(rows[:, 2], height_unit) & ~unlevelled
    rows, lines = rows[known] * [unit, unit, height_unit], table.lines[known]
    distinct = np.sort(np.unique(rows, axis=0, return_index=True)[1])
    order = distinct[np.argsort(rows[distinct, 0], kind="stable")]
    sections, beyond = [], 0
    for members in np.split(order, np.flatnonzero(np.diff(rows[order, 0])) + 1) if len(order) else ():
        station, length = rows[members[0], 0], course.line.length
        found = course.stationing.distances(station, length) or course.stationing.distances(
            station, length, 1
        )
        if len(found) > 1:
            raise InputError(
                f"{path}, line {lines[members[0]]}: station {station / unit:g} comes twice on the baseline, "
                "because of its station equation. Leave that section out."
            )
        beyond += not found
        sections += [Section(distance, rows[members, 1], rows[members, 2]) for distance in found]
    extent = course.stationing.describe(course.line.length, Units(unit))
    if len(sections) < 2 and beyond:
        raise InputError(
            f"{path}: its stations, {rows[:, 0].min() / unit:g} to {rows[:, 0].max() / unit:g}, are off the "
            f"baseline, which runs from {extent}. Set baseline.start_station or {key}.units."
        )
    if beyond:
        notes += (
            f"{path.name}: {beyond} of its sections are off the baseline ({extent}), and are left out.",
        )
    vertices, faces, ends = surface_through(path, course.line, sections, source.max_edge)
    return replace(faces_survey(path, None, work, vertices, faces), notes=notes, ends=ends)
