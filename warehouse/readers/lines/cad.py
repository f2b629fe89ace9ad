"""The lines, arcs and polylines of a DXF drawing."""

from pathlib import Path

import numpy as np

from warehouse.readers.drawing import opened_drawing, vertices_of
from warehouse.readers.lines.features import Feature, straight_path


def read_cad(path: Path) -> list[Feature]:
    features = []
    with opened_drawing(path) as (space, reference):
        for entity in space:
            if vertices := vertices_of(entity):
                line = straight_path(path, vertices)
                line[:, 2] = 4 * np.arctan(np.nan_to_num([vertex[3] for vertex in vertices]))
                attributes = {name: entity.dxf.get(name) for name in ("handle", "color", "linetype")}
                features.append(Feature(entity.dxf.layer, reference, attributes, [line], []))
    return features
