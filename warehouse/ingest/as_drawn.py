"""The baseline's own design profile, laid along the plan so that it can be costed."""

import math

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from hao_core.problem import Problem
from warehouse.common.journal import Journal, listed
from warehouse.common.units import Units
from warehouse.ingest.georeferencing import Georeferencing
from warehouse.lines.baseline import Course, Traced, along_plan
from warehouse.study_file.sources import FOOT

_STEP = 0.5  # m
_RUNS_ON = 2.0  # m for which an end grade is carried past a profile that stops short
_FAR_OFF = 30.0  # m between a profile and the ground, at half the stations, that no road has


def drawn_profile(
    georeferencing: Georeferencing,
    name: str | None,
    course: Course,
    traced: Traced,
    units: Units,
    journal: Journal,
) -> Floats | None:
    """(n, 2) distance along the plan and elevation."""
    profiles, path = georeferencing.drawn.profiles, georeferencing.drawn.path
    if name is not None and name not in profiles:
        raise InputError(
            f'{path}: baseline.profile = "{name}" is not one of its profiles: {listed(profiles)}.'
        )
    if name is None and len(profiles) != 1:
        if profiles:
            journal.note(f"To cost the road as drawn, set baseline.profile to one of: {listed(profiles)}.")
        return None
    profile = profiles[name or next(iter(profiles))].scaled(
        georeferencing.unit, georeferencing.reference.height_unit or georeferencing.unit
    )
    first, last = profile.rows[[0, -1], 0] - course.skipped
    if first > _RUNS_ON or last < course.line.length - _RUNS_ON:
        covered = course.stationing.between(max(first, 0), last).describe(last - max(first, 0), units)
        journal.note(
            f"The design profile covers only {covered}, so the road as drawn is not costed. "
            "baseline.from_station and baseline.to_station can pick that part."
        )
        return None
    distances = np.linspace(0, traced.plan.length, math.ceil(traced.plan.length / _STEP) + 1)
    beside = along_plan(traced, course.line, distances)
    return np.column_stack([distances, profile.elevations(beside + course.skipped)])


def check_heights(profile: Floats, problem: Problem, journal: Journal) -> None:
    """Checks the terrain's unit of height against the drawn profile."""
    ground = problem.terrain.elevation(*problem.baseline.centreline.at(profile[:, 0])[:, :2].T)
    gaps = {factor: np.nanmedian(np.abs(profile[:, 1] - ground * factor)) for factor in (1, FOOT, 1 / FOOT)}
    if gaps[1] < _FAR_OFF:
        return
    finding = f"the design profile lies about {gaps[1]:,.0f} m from the ground"
    for factor, unit in ((FOOT, "ft"), (1 / FOOT, "m")):
        if gaps[factor] < gaps[1] / 10:
            raise InputError(f'{finding}, but fits it in another unit. Set terrain.height_units = "{unit}".')
    journal.note(f"{finding.capitalize()}. Check that the two have one datum.")
