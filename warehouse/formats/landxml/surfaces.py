"""The ground in a LandXML file: triangulated surfaces, cross-sections, or bare points."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from hao_core.geometry.centreline import Centreline
from hao_core.geometry.pieces import scaled
from warehouse.common.journal import Journal, listed
from warehouse.files.xml_stream import Element, local_name
from warehouse.formats.landxml.alignments import distances_along, read_alignment
from warehouse.formats.landxml.document import Document
from warehouse.lines.drawn import Drawn
from warehouse.surveys.linework import SurveyOptions, linework_survey, mesh_survey
from warehouse.surveys.sections import Section, surface_through
from warehouse.surveys.survey import Survey, faces_survey
from warehouse.surveys.zeros import false_zeros, zeros_note

_ON_THE_PROFILE = 0.01  # m


@dataclass(frozen=True)
class SurfaceEntry:
    """One surface of the file, not yet read. Cross-sections are named alignment/surface."""

    name: str
    read: Callable[[], Survey]
    are_sections: bool = False


def surface_entries(document: Document, options: SurveyOptions) -> list[SurfaceEntry]:
    entries = [
        SurfaceEntry(surface.get("name", ""), partial(_surface, document, surface, options))
        for surface in document.root.iter("{*}Surface")
    ]
    for alignment in document.root.iter("{*}Alignment"):
        surfaces = alignment.iterfind("{*}CrossSects/{*}CrossSect/{*}CrossSectSurf")
        for name in dict.fromkeys(surface.get("name", "") for surface in surfaces):
            entries.append(
                SurfaceEntry(
                    f"{alignment.get('name')}/{name}",
                    partial(_sections, document, alignment, name, options),
                    True,
                )
            )
    if not entries and document.root.find(".//{*}CgPoint") is not None:
        entries.append(SurfaceEntry("CgPoints", partial(_loose_points, document, options)))
    return entries


def read_surfaces(
    path: Path, names: tuple[str, ...], options: SurveyOptions, road: str | None, journal: Journal
) -> tuple[list[Survey], str]:
    """Those that are named, or else all that could be the ground; and how to pick. `road` is the baseline."""
    key, entries = options.key, surface_entries(Document(path, journal, with_meshes=True), options)
    if not entries:
        raise InputError(f"{path}: holds no surface, cross-sections or points. Export the ground as a TIN.")
    advice = f"Set {key}.name to one of: {listed((entry.name for entry in entries), 30)}."
    surveys = []
    for name in names:
        found = [entry for entry in entries if entry.name == name]
        found = found or [entry for entry in entries if entry.name == f"{road}/{name}"]
        found = found or [
            entry for entry in entries if entry.are_sections and entry.name.endswith(f"/{name}")
        ]
        if len(found) != 1:
            raise InputError(f'{path}: {key}.name = "{name}" does not pick one surface. {advice}')
        surveys.append(replace(found[0].read(), looks_designed=False))
    if not names:
        own = [entry for entry in entries if entry.name.startswith(f"{road}/")]
        surveys = [entry.read() for entry in [o for o in entries if not o.are_sections] or own or entries]
    return surveys, advice


def _listed_points(document: Document, owner: Element) -> list[Floats]:
    """x, y and z of each list of points in an element. A contour has one height for all."""
    lists = [document.numbers(found, 3)[:, [1, 0, 2]] for found in owner.iterfind("{*}PntList3D")]
    if not lists and (height := document.number(owner, "elev")) is not None:
        flat = [document.numbers(found, 2)[:, ::-1] for found in owner.iterfind("{*}PntList2D")]
        lists = [np.c_[plan, np.full(len(plan), height)] for plan in flat]
    return lists


def _surface(document: Document, surface: Element, options: SurveyOptions) -> Survey:
    path, name = document.path, surface.get("name")
    vertices, faces = document.meshes[surface.find("{*}Definition")].arrays()
    if faces is not None and len(faces):
        return mesh_survey(path, name, document.reference, vertices, faces, options)
    spots, lines = [vertices], []
    for owner in surface.iterfind("{*}SourceData//*"):
        if local_name(owner) in ("Breakline", "Contour", "Boundary", "RetWall"):
            lines += _listed_points(document, owner)
        elif not len(vertices):
            spots += _listed_points(document, owner)
    if faces is not None or sum(map(len, spots + lines)) < 3:
        raise document.fault(
            surface, f'surface "{name}" has no visible faces. Export it with points and faces'
        )
    survey = linework_survey(path, name, document.reference, np.concatenate(spots), lines, options)
    note = f'{path.name}: surface "{name}" has no faces, so its points are triangulated'
    note += f", along its {len(lines):,} breaklines and contours." if lines else "."
    if surface.find("{*}SourceData//{*}Boundary") is not None:
        note += " Its boundaries do not trim it; for that, export it with faces."
    return replace(survey, notes=(note, *survey.notes))


def _loose_points(document: Document, options: SurveyOptions) -> Survey:
    rows = [document.numbers(point).ravel() for point in document.root.iter("{*}CgPoint")]
    points = np.array([row[[1, 0, 2]] for row in rows if len(row) == 3]).reshape(-1, 3)
    survey = linework_survey(document.path, "CgPoints", document.reference, points, [], options)
    flat = sum(len(row) == 2 for row in rows)
    notes = (f"{document.path.name}: {flat:,} points with no height are left out.",) * bool(flat)
    return replace(survey, notes=survey.notes + notes)


def _sections(document: Document, alignment: Element, name: str, options: SurveyOptions) -> Survey:
    drawn, metres = read_alignment(document, alignment), document.reference.unit or 1.0
    assert isinstance(drawn.shape, Centreline)
    parts: dict[float, list[Floats]] = defaultdict(list)
    for section in alignment.iterfind("{*}CrossSects/{*}CrossSect"):
        station = document.number(section, "sta")
        if station is None or abs(document.number(section, "angleSkew") or 0) > 1e-6:
            raise document.fault(section, "this CrossSect needs a station, and to be square to the line")
        for surface in section.iterfind("{*}CrossSectSurf"):
            if surface.get("name", "") == name:
                parts[station] += [document.numbers(found, 2) for found in surface.iterfind("{*}PntList2D")]
    rows = [np.c_[np.full(len(part), station), part] for station in parts for part in parts[station]]
    points = np.concatenate([np.empty((0, 3)), *rows])
    unlevelled = points[false_zeros(points, options.zeros)[0]]
    for station, offset, _ in unlevelled:
        parts[station] = [part[(part != [offset, 0]).any(axis=1)] for part in parts[station]]
    notes = zeros_note(document.path, options.key, len(unlevelled), "points of sections")
    distances = distances_along(document, alignment, drawn.stationing, drawn.shape.length, list(parts))
    sections = [
        Section(distance * metres, part[:, 0] * metres, part[:, 1])
        for distance, station in zip(distances, parts, strict=True)
        for part in parts[station]
        if len(part) > 1
    ]
    vertices, faces, ends = surface_through(document.path, scaled(drawn.shape, metres), sections)
    vertices[:, :2] /= metres
    survey = faces_survey(document.path, f"{drawn.name}/{name}", document.reference, vertices, faces)
    summary = f"cross-sections at {len(parts)} stations"
    return replace(
        survey,
        summary=summary,
        notes=notes,
        ends=ends / metres,
        looks_designed=_follow(sections, drawn, metres),
    )


def _follow(sections: list[Section], drawn: Drawn, metres: float) -> bool:
    """Whether the sections sit on a design profile, as the ground never does."""
    distances = np.array([section.distance / metres for section in sections])
    centres = np.array([np.interp(0, section.offsets, section.elevations) for section in sections])
    gaps = [np.abs(profile.elevations(distances) - centres) * metres for profile in drawn.profiles.values()]
    return any((gap < _ON_THE_PROFILE).mean() > 0.7 for gap in gaps)
