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
from warehouse.readers.ground.sections import Section, surface_through
from warehouse.readers.ground.survey import Survey, cloud_survey, faces_survey
from warehouse.readers.journal import Journal, listed
from warehouse.readers.landxml.alignments import distances_along, read_alignment
from warehouse.readers.landxml.document import Document
from warehouse.readers.lines.drawn import Drawn
from warehouse.readers.xml_stream import Element

_ON_THE_PROFILE = 0.01  # m


@dataclass(frozen=True)
class Offer:
    """Ground that a file holds. Cross-sections are named alignment/surface."""

    name: str
    read: Callable[[], Survey]
    are_sections: bool = False


def offers_of(document: Document) -> list[Offer]:
    offers = [
        Offer(surface.get("name", ""), partial(_surface, document, surface))
        for surface in document.root.iter("{*}Surface")
    ]
    for alignment in document.root.iter("{*}Alignment"):
        surfaces = alignment.iterfind("{*}CrossSects/{*}CrossSect/{*}CrossSectSurf")
        for name in dict.fromkeys(surface.get("name", "") for surface in surfaces):
            offers.append(
                Offer(f"{alignment.get('name')}/{name}", partial(_sections, document, alignment, name), True)
            )
    if not offers and document.root.find(".//{*}CgPoint") is not None:
        offers.append(Offer("CgPoints", partial(_loose_points, document)))
    return offers


def read_surfaces(
    path: Path, names: tuple[str, ...], key: str, road: str | None, journal: Journal
) -> tuple[list[Survey], str]:
    """Those that are named, or else all that could be the ground; and how to pick. `road` is the baseline."""
    offers = offers_of(Document(path, journal, with_meshes=True))
    if not offers:
        raise InputError(f"{path}: holds no surface, cross-sections or points. Export the ground as a TIN.")
    advice = f"Set {key}.name to one of: {listed((offer.name for offer in offers), 30)}."
    surveys = []
    for name in names:
        found = [offer for offer in offers if offer.name == name]
        found = found or [offer for offer in offers if offer.name == f"{road}/{name}"]
        found = found or [offer for offer in offers if offer.are_sections and offer.name.endswith(f"/{name}")]
        if len(found) != 1:
            raise InputError(f'{path}: {key}.name = "{name}" does not pick one surface. {advice}')
        surveys.append(replace(found[0].read(), looks_designed=False))
    if not names:
        own = [offer for offer in offers if offer.name.startswith(f"{road}/")]
        surveys = [offer.read() for offer in [o for o in offers if not o.are_sections] or own or offers]
    return surveys, advice


def _surface(document: Document, surface: Element) -> Survey:
    name, definition = surface.get("name"), surface.find("{*}Definition")
    vertices, faces = document.meshes[definition].arrays()
    if faces is not None and len(faces):
        return faces_survey(document.path, name, document.reference, vertices, faces)
    if faces is None and not len(vertices):
        lists = [document.numbers(found, 3) for found in surface.iterfind("{*}SourceData//{*}PntList3D")]
        vertices = np.concatenate([vertices, *lists])[:, [1, 0, 2]]
    if faces is not None or len(vertices) < 3:
        raise document.fault(
            surface, f'surface "{name}" has no visible faces. Export it with points and faces'
        )
    note = f'{document.path.name}: surface "{name}" has no faces, so its points are triangulated.'
    return cloud_survey(document.path, name, document.reference, vertices, (note,))


def _loose_points(document: Document) -> Survey:
    rows = [document.numbers(point).ravel() for point in document.root.iter("{*}CgPoint")]
    points = np.array([row[[1, 0, 2]] for row in rows if len(row) == 3]).reshape(-1, 3)
    return cloud_survey(document.path, "CgPoints", document.reference, points)


def _sections(document: Document, alignment: Element, name: str) -> Survey:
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
        survey, summary=summary, ends=ends / metres, looks_designed=_follow(sections, drawn, metres)
    )


def _follow(sections: list[Section], drawn: Drawn, metres: float) -> bool:
    """Whether the sections sit on a design profile, as the ground never does."""
    distances = np.array([section.distance / metres for section in sections])
    centres = np.array([np.interp(0, section.offsets, section.elevations) for section in sections])
    gaps = [np.abs(profile.elevations(distances) - centres) * metres for profile in drawn.profiles.values()]
    return any((gap < _ON_THE_PROFILE).mean() > 0.7 for gap in gaps)
