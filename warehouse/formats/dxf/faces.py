"""The road's surfaces as 3D faces, each on its own layer."""

from pathlib import Path

import numpy as np
from ezdxf.addons.r12writer import r12writer

from warehouse.delivery.delivery import Delivery


def write_faces(delivery: Delivery, path: Path) -> None:
    """As DXF R12, which ezdxf can stream: a whole document of faces would take many times as long."""
    grid = delivery.grid
    with r12writer(str(path)) as drawing:
        for name, tin in delivery.surfaces.items():
            vertices = tin.vertices / np.array([grid.unit, grid.unit, grid.height_unit])
            for corners in vertices[tin.faces].tolist():
                drawing.add_3dface(corners, layer=name.upper())
