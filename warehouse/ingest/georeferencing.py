"""Places the baseline and the surveys on one map: which line and surface, in what units and CRS."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.common.journal import Journal, blaming
from warehouse.crs.converting import convert, datum_error, on_one_grid, working_reference
from warehouse.crs.matching import Side, matches, the_one
from warehouse.crs.reference import Reference, unit_name
from warehouse.crs.remarks import apart, assumptions, misplaced
from warehouse.ingest.terrain.opening import GroundFile
from warehouse.lines.drawn import CandidateLines, Drawn
from warehouse.surveys.survey import Survey

_MOST_TRIED = 200  # lines laid on the terrain to see which fits


@dataclass(frozen=True)
class Georeferencing:
    """The baseline, how its file is read, and the reference that hao works in."""

    drawn: Drawn
    reference: Reference
    work: Reference
    study_unit: float

    @property
    def unit(self) -> float:
        """The metres in the baseline's unit; for one in degrees, in the study's."""
        return self.study_unit if self.reference.in_degrees else self.reference.unit or 1.0


def _only_line(choices: CandidateLines, grounds: list[Side], study_unit: float, journal: Journal) -> Drawn:
    lines = choices.lines
    if 1 < len(lines) <= _MOST_TRIED:
        over = [line for line in lines if any(matches(line.side("baseline"), g, study_unit) for g in grounds)]
        if len(over) == 1:
            named = f'"{over[0].name}", ' if over[0].name else ""
            journal.note(f"{over[0].path.name}: {named}its only line on the terrain, is used.")
            return over[0]
    if len(lines) > 1:
        raise InputError(
            f"{lines[0].path}: holds {len(lines)} lines that could be the road. {choices.advice}"
        )
    return lines[0]


def georeferencing_of(
    choices: CandidateLines, files: Sequence[GroundFile], study_unit: float, journal: Journal
) -> Georeferencing:
    grounds = [survey.side(file.key) for file in files for survey in file.surveys]
    drawn = _only_line(choices, grounds, study_unit, journal)
    journal.note(*drawn.notes)
    line = drawn.side("baseline")
    if grounds:
        # A file that states its unit and order is the more reliable.
        grounds.sort(key=lambda ground: (ground.reference.unit is None, ground.reference.order != "known"))
        found = next(
            ((ground, fits) for ground in grounds if (fits := matches(line, ground, study_unit))), None
        )
        if found is None:
            raise apart(line, grounds[0], study_unit)
        reference, other = the_one(line, *found)
        journal.note(*assumptions(line, reference, found[0]))
        if len({ground.reference.crs for ground in grounds} - {None}) > 1 and line.reference.crs is None:
            journal.note(f"{drawn.path.name} names no CRS, so it takes that of {found[0].path.name}.")
    else:
        reference = other = replace(line.reference, unit=line.reference.unit or study_unit)
        if line.reference.order == "unknown":
            raise InputError(
                f'{drawn.path}: does not say which column is east. Set baseline.columns, as in "PNE".'
            )
    with blaming(drawn.path):
        journal.note(*misplaced(line.read_as(reference)))
        return Georeferencing(drawn, reference, working_reference(reference, other, line.points), study_unit)


def placed_surveys(
    file: GroundFile, georeferencing: Georeferencing, near: Floats, journal: Journal
) -> list[Survey]:
    """The file's surveys that are wanted, with nothing left unknown. `near` are points of the corridor."""
    on_file = georeferencing.work if georeferencing.reference.in_degrees else georeferencing.reference
    line = Side(
        "baseline",
        georeferencing.drawn.path,
        replace(on_file, order="known"),
        convert(near, georeferencing.work, on_file),
    )
    found = [
        (survey, matches(line, survey.side(file.key), georeferencing.study_unit)) for survey in file.surveys
    ]
    if len(found) > 1 and not file.source.name:
        over = [(survey, fits) for survey, fits in found if fits]
        if len(over) > 1:
            raise InputError(f"{file.path}: {len(over)} of its surfaces could be the ground. {file.advice}")
        for survey, _ in over:
            journal.note(
                f'{file.path.name}: "{survey.name}" is used, as its only surface under the baseline.'
            )
        found = over or found[:1]
    placed = []
    for survey, fits in found:
        if survey.looks_designed:
            raise InputError(
                f'{file.path}: the cross-sections "{survey.name}" follow the design profile, so they are '
                f"the road and not the ground. Name the survey, or to use them anyway set {file.key}.name."
            )
        side = survey.side(file.key)
        if fits:
            reference = the_one(line, side, fits)[1]
            journal.note(*assumptions(side, reference, georeferencing.drawn.side("baseline")), *survey.notes)
        else:  # a tile beside the corridor, or far from it
            own = survey.reference
            reference = replace(own, crs=own.crs or on_file.crs, unit=own.unit or on_file.unit)
        placed.append(
            replace(survey, reference=_with_heights(side, reference, georeferencing, near, journal))
        )
    return placed


def _with_heights(
    side: Side, reference: Reference, georeferencing: Georeferencing, near: Floats, journal: Journal
) -> Reference:
    name = side.path.name
    if (
        reference.crs
        and georeferencing.work.crs
        and not on_one_grid(reference, georeferencing.work, near[:2])
    ):
        journal.note(
            f'The terrain is projected from "{reference.crs.name}" to "{georeferencing.work.crs.name}".'
        )
        note_datum(reference, georeferencing.work, near, journal)
    if reference.height_unit:
        return reference
    unit = 1.0 if reference.in_degrees else reference.unit or 1.0
    in_doubt = (
        unit != 1
        or not math.isclose(unit, georeferencing.unit)
        or georeferencing.study_unit != 1
        or reference.in_degrees
    )
    if in_doubt:
        journal.note(
            f'{name} names no unit of height, so "{unit_name(unit)}" is taken. '
            f"If that is wrong, set {side.key}.height_units."
        )
    return replace(reference, height_unit=unit)


def note_datum(reference: Reference, work: Reference, near: Floats, journal: Journal) -> None:
    assert reference.crs is not None and work.crs is not None
    error = datum_error(reference, work, near[:2])
    if error is None or error > 1:
        journal.note(
            f'The change of datum from "{reference.crs.name}" to "{work.crs.name}" '
            + ("is not known, and is taken as none" if error is None else f"is good to about {error:g} m")
            + ". For better, give both files in one CRS."
        )
