"""The ground on a map: its shading and its contours."""

import base64
import io
import math
from typing import Any

import numpy as np
import shapely
from matplotlib.colors import LightSource
from matplotlib.figure import Figure
from matplotlib.image import imsave

from hao_core.arrays import Floats
from warehouse.delivery.stations import round_step
from warehouse.report.figures import listed

_CONTOURS = 40


def thinned(points: Floats, tolerance: float) -> list[float | None]:
    line = shapely.simplify(shapely.LineString(points), tolerance, preserve_topology=False)
    return listed(shapely.get_coordinates(line))


def hillshade(ground: Floats, step: float) -> str:
    """Lit from the top left of the page, or hills would look like hollows. Pale, to stay behind the lines."""
    rise_down, rise_across = np.gradient(ground, step)
    normals = np.stack([-rise_across, rise_down, np.ones_like(ground)], axis=-1)
    light = normals @ LightSource(315, 45).direction / np.linalg.norm(normals, axis=-1)
    grey = np.nan_to_num(140 + 125 * light.clip(0, 0.88), nan=255).astype(np.uint8)
    picture = io.BytesIO()
    imsave(picture, grey, vmin=0, vmax=255, cmap="gray", format="png")
    return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode("ascii")


def contours(x: Floats, y: Floats, ground: Floats, step: float) -> dict[str, Any]:
    low, high = float(np.nanmin(ground)), float(np.nanmax(ground))
    interval = round_step(max((high - low) / _CONTOURS, 0.5))
    counts = np.arange(math.floor(low / interval) + 1, math.ceil(high / interval))
    lines = []
    if len(counts):
        traced = Figure().add_subplot().contour(x, y, np.ma.masked_invalid(ground), counts * interval)
        for count, parts in zip(counts.tolist(), traced.allsegs, strict=True):
            paths = [thinned(part, step / 4) for part in parts if len(part) > 8]
            lines.append({"level": round(count * interval, 1), "major": count % 5 == 0, "paths": paths})
    return {"interval": round(interval, 1), "lines": lines}
