"""The alignments of a LandXML file, with their stations and design profiles."""

from pathlib import Path

import numpy as np

from hao_core.errors import InputError
from warehouse.common.journal import Journal, listed
from warehouse.common.stations import Stationing
from warehouse.files.xml_stream import Element, local_name
from warehouse.formats.landxml.document import Document
from warehouse.formats.landxml.geometry import read_geometry
from warehouse.lines.drawn import CandidateLines, Drawn
from warehouse.lines.profile import DrawnProfile

_AGREES = 0.01  # m


def read_alignments(path: Path, name: str | None, key: str, journal: Journal) -> CandidateLines:
    document = Document(path, journal, with_meshes=False)
    elements = list(document.root.iter("{*}Alignment"))
    if not elements:
        raise InputError(
            f"{path}: holds no alignment. Export the road's alignment, and name it in {key}.path."
        )
    advice = f"Set {key}.name to one of: {listed((element.get('name') for element in elements), 30)}."
    chosen = [element for element in elements if name in (None, element.get("name"))]
    if not chosen:
        raise InputError(f'{path}: {key}.name = "{name}" is not one of its alignments. {advice}')
    try:
        return CandidateLines([read_alignment(document, element) for element in chosen], advice)
    except InputError as error:
        if len(chosen) == 1:
            raise
        # The one that cannot be read may be the road, so overlap must not pick another.
        raise InputError(f"{path}: holds {len(chosen)} alignments. {advice}") from error


def read_alignment(document: Document, alignment: Element) -> Drawn:
    line, remarks = read_geometry(document, alignment)
    if not line.length:
        raise document.fault(alignment, "this alignment has no length")
    stated = document.number(alignment, "length")
    if stated and abs(stated - line.length) * (document.reference.unit or 1) > _AGREES:
        remarks.append(
            f"it states a length of {stated:.3f}, but its geometry, which is used, has {line.length:.3f}"
        )
    stationing = _stationing(document, alignment, line.length, remarks)
    profiles = {}
    for number, element in enumerate(alignment.iterfind("{*}Profile/{*}ProfAlign"), 1):
        name = element.get("name") or str(number)
        try:
            profiles[name] = _profile(document, element, stationing, line.length)
        except InputError as error:
            remarks.append(f'its profile "{name}" is left out: {str(error).rstrip(".")}')
    name = alignment.get("name")
    notes = tuple(f'{document.path.name}, alignment "{name}": {remark}.' for remark in remarks)
    return Drawn(document.path, name, document.reference, line, stationing, profiles, notes)


def _stationing(document: Document, alignment: Element, length: float, remarks: list[str]) -> Stationing:
    start = document.number(alignment, "staStart") or 0.0
    equations: list[tuple[float, float]] = []
    for element in alignment.iterfind("{*}StaEquation"):
        internal, back, ahead = (document.number(element, f"sta{n}") for n in ("Internal", "Back", "Ahead"))
        begin, station = equations[-1] if equations else (0.0, start)
        distance = internal - start if internal is not None else begin + (back or 0) - station
        if ahead is None or not 0 <= distance <= length:
            remarks.append(
                f"the station equation on line {element.sourceline} is off the line, and is left out"
            )
        elif element.get("staIncrement") == "decreasing":
            remarks.append(
                f"stations are counted on, not down, past the equation on line {element.sourceline}"
            )
        else:
            equations.append((distance, ahead))
    equations.sort()
    while equations and equations[0][0] == 0:
        start = equations.pop(0)[1]
    return Stationing(start, tuple(equations))


def distances_along(
    document: Document, alignment: Element, stationing: Stationing, length: float, stations: list[float]
) -> list[float]:
    """The schema's stations ignore equations, but some programs write the shown ones."""
    start = document.number(alignment, "staStart") or 0.0
    plain = [station - start for station in stations]
    shown = [stationing.distances(station, length, slack=1.0) for station in stations]
    fits = sum(-1 <= distance <= length + 1 for distance in plain)
    if stationing.equations and fits < len(stations) and all(len(found) == 1 for found in shown):
        return [found[0] for found in shown]
    return plain


def _profile(document: Document, element: Element, stationing: Stationing, length: float) -> DrawnProfile:
    rows = []
    for point in element:
        kind = local_name(point)
        if kind == "Feature":
            continue
        values = document.numbers(point).ravel()
        if kind not in ("PVI", "ParaCurve", "UnsymParaCurve", "CircCurve") or len(values) != 2:
            raise document.fault(point, f"this {kind} is not a station and an elevation")
        half = abs(document.number(point, "length") or 0) / 2
        before, after = (abs(document.number(point, name) or half) for name in ("lengthIn", "lengthOut"))
        radius = abs(document.number(point, "radius") or 0) if kind == "CircCurve" else 0
        rows.append([*values, before, after, radius])
    table = np.array(rows).reshape(-1, 5)
    alignment = element.getparent().getparent()
    table[:, 0] = distances_along(document, alignment, stationing, length, list(table[:, 0]))
    table = table[np.abs(np.diff(table[:, :2], axis=0, prepend=np.inf)).max(axis=1) > 1e-4]
    if len(table) < 2 or (np.diff(table[:, 0]) < 1e-6).any():
        raise document.fault(element, "it needs two or more points, in rising order of station")
    return DrawnProfile(table)
