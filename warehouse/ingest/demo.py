"""An example study on real ground: the Jacksboro fault, Tennessee.

The elevations are public-domain SRTM data, 3 arc-seconds apart, from matplotlib's sample data.
"""

import os
from pathlib import Path

import numpy as np
import pyproj
import rasterio
from matplotlib import cbook
from scipy import ndimage

from warehouse.crs.proj_data import gdal_environment
from warehouse.files.atomic import replacing

_CRS = "EPSG:32616"
_WEST, _NORTH, _CELL, _CELLS = 752_000.0, 4_054_400.0, 20.0, 140

_BASELINE = """\
x,y,radius
752300,4052750,0
752650,4052900,150
752900,4053250,150
753350,4053250,200
753750,4053450,150
754100,4053400,150
754400,4053650,0
"""

_STUDY = """\
# An example to copy. Paths are relative to this file, and lengths are in metres.
# Ground: Jacksboro fault, Tennessee; SRTM elevations (public domain), from matplotlib's sample data.
# The baseline, the limits and the prices are made up.
name = "demo"

[terrain]
path = "ground.tif"

[baseline]
path = "baseline.csv"      # x,y,radius of the start, each intersection point and the end

[corridor]
half_width = 80            # how far the centreline may move from the baseline

[road]
width = 7
cut_slope = 1.0            # horizontal run per unit of rise
fill_slope = 1.5

[standards]
min_radius = 80
min_tangent = 20           # between two curves
max_grade = 8              # percent
min_k_crest = 7            # metres of vertical curve per percent of grade change
min_k_sag = 13
min_vertical_curve = 50

[costs]
cut = 4.0                  # per m3 dug
fill = 2.0                 # per m3 placed
haul = 0.004               # per m3 per metre
borrow = 4.0               # per m3 brought in
waste = 2.0                # per m3 taken away
pavement = 10.0            # per metre of road
"""


_ROUTE = """\
[route]
start = { x = 752300, y = 4052750 }
end = { x = 754400, y = 4053650 }
options = 3                # how many different routes to find

"""


def _route_study() -> str:
    """The same study, with only the baseline's two ends."""
    text = _STUDY[: _STUDY.index("[baseline]")] + _ROUTE + _STUDY[_STUDY.index("[road]") :]
    return text.replace('"demo"', '"demo route"').replace("The baseline, the limits", "The ends, the limits")


def _write_ground(path: Path) -> None:
    with np.load(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)) as sample:
        # The sample's first row is its northern edge, which it calls ymin.
        elevations, west, north, step = sample["elevation"], sample["xmin"], sample["ymin"], sample["dx"]
    centres = (np.arange(_CELLS) + 0.5) * _CELL
    to_degrees = pyproj.Transformer.from_crs(_CRS, "EPSG:4326", always_xy=True)
    longitude, latitude = to_degrees.transform(*np.meshgrid(_WEST + centres, _NORTH - centres))
    cells = [(north - latitude) / step - 0.5, (longitude - west) / step - 0.5]
    ground = ndimage.map_coordinates(elevations.astype(float), cells).round(2).astype(np.float32)
    transform = rasterio.Affine(_CELL, 0, _WEST, 0, -_CELL, _NORTH)
    shape = {"width": _CELLS, "height": _CELLS, "count": 1, "dtype": "float32"}
    with (
        gdal_environment(),
        rasterio.open(path, "w", driver="GTiff", crs=_CRS, transform=transform, **shape) as grid,
    ):
        grid.write(ground, 1)


def write_demo_study(folder: Path) -> Path:
    """Returns the study file. Files that are there already are kept, since users edit them."""
    texts = {
        "study.toml": _STUDY,
        "route.toml": _route_study(),
        "baseline.csv": _BASELINE,
        "ground.tif": None,
    }
    for name, text in texts.items():
        if not os.path.lexists(folder / name):
            with replacing(folder / name) as scratch:
                if text is None:
                    _write_ground(scratch)
                else:
                    scratch.write_text(text, encoding="utf-8")
    return folder / "study.toml"
