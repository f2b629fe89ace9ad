"""LandXML 1.2: the road's surfaces as triangles, and its cross-sections."""

from pathlib import Path

import numpy as np
from lxml import etree

from hao_core.arrays import Floats
from hao_core.terrain.tin import Tin
from warehouse.delivery.delivery import Delivery
from warehouse.delivery.stations import stake_interval
from warehouse.delivery.surface import earthwork_surfaces
from warehouse.files.xml_stream import Element
from warehouse.formats.landxml.writing import NAMESPACE, add, save, with_alignment

_TOLERANCE = 0.003  # m
_BESIDE = 5.0  # m of ground past the limits


def _add_surface(parent: Element, name: str, tin: Tin, units: Floats) -> None:
    """The lists are parsed from text, which is many times quicker than adding each element."""
    definition = add(add(parent, "Surface", name=name), "Definition", surfType="TIN")
    rows = enumerate((tin.vertices / units).tolist(), 1)
    points = "".join(f'<P id="{n}">{y:.4f} {x:.4f} {z:.4f}</P>' for n, (x, y, z) in rows)
    faces = "".join(f"<F>{a} {b} {c}</F>" for a, b, c in (tin.faces + 1).tolist())
    for tag, text in (("Pnts", points), ("Faces", faces)):
        definition.append(etree.fromstring(f'<{tag} xmlns="{NAMESPACE}">{text}</{tag}>'))


def _add_cross_sections(alignment: Element, delivery: Delivery, units: Floats) -> None:
    """Offsets are positive to the right, and stations ignore the equations."""
    road, parent = delivery.road, add(alignment, "CrossSects")
    for sections in road.sections_in_parts(road.stations.every(stake_interval(delivery.grid.station_units))):
        outlines = {"ground": sections.ground_outlines(sections.tops[0] + sections.template.topsoil, _BESIDE)}
        outlines |= {name: sections.outlines(getattr(sections, name)) for name in earthwork_surfaces(road)}
        lines = [outline.lines(_TOLERANCE) for outline in outlines.values()]
        for distance, *own in zip(sections.distances.tolist(), *lines, strict=True):
            section = add(parent, "CrossSect", sta=(delivery.frame.start_station + distance) / units[0])
            for name, points in zip(outlines, own, strict=True):
                if len(points):
                    listed = add(add(section, "CrossSectSurf", name=name), "PntList2D")
                    listed.text = " ".join(f"{value:z.4f}" for value in (points / units).ravel())


def write_surface(delivery: Delivery, path: Path) -> None:
    root, alignment, height_unit = with_alignment(delivery)
    units = np.array([delivery.grid.unit, delivery.grid.unit, height_unit])
    _add_cross_sections(alignment, delivery, units[1:])
    parent = add(root, "Surfaces")
    for name, tin in delivery.surfaces.items():
        _add_surface(parent, name, tin, units)
    save(root, path)
