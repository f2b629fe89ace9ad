"""A small study on disk: the baseline runs over a knoll that the corridor has room to go round."""

import numpy as np
import rasterio

WEST, SOUTH = 500_000, 5_000_000

STUDY = """\
name = "knoll"

[terrain]
path = "ground.tif"

[baseline]
path = "baseline.csv"

[corridor]
half_width = 40

[road]
width = 6
cut_slope = 1.0
fill_slope = 1.5

[standards]
min_radius = 30
min_tangent = 5
max_grade = 8
min_k_crest = 4
min_k_sag = 5
min_vertical_curve = 30

[costs]
cut = 4.0
fill = 2.0
haul = 0.004
borrow = 4.0
waste = 2.0
pavement = 10.0

[search]
starts = 6
"""

BASELINE = f"""\
x,y,radius
{WEST + 100},{SOUTH + 150},0
{WEST + 220},{SOUTH + 160},60
{WEST + 330},{SOUTH + 160},60
{WEST + 450},{SOUTH + 150},0
"""


def knoll(x, y):
    """Elevations, at metres from the grid's south-west corner."""
    return 100 + 0.01 * x + 8 * np.exp(-(((x - 275) / 50) ** 2) - ((y - 170) / 22) ** 2)


def write_ground(path, ground=knoll):
    x, y = np.meshgrid(np.arange(1, 560, 2.0), np.arange(339, 0, -2.0))
    transform = rasterio.Affine(2, 0, WEST, 0, -2, SOUTH + 340)
    shape = {"height": x.shape[0], "width": x.shape[1], "count": 1, "dtype": "float64"}
    with rasterio.open(path, "w", driver="GTiff", crs="EPSG:32632", transform=transform, **shape) as grid:
        grid.write(ground(x, y), 1)


def write_study(folder, text=STUDY, baseline=BASELINE, ground=knoll):
    folder.mkdir(parents=True, exist_ok=True)
    write_ground(folder / "ground.tif", ground)
    (folder / "baseline.csv").write_text(baseline, encoding="utf-8")
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def as_route(text=STUDY, more=""):
    """The study with only its baseline's two ends, and with `more` keys of [route]."""
    ends = "".join(
        f"{end} = {{ x = {WEST + x}, y = {SOUTH + 150} }}\n" for end, x in (("start", 100), ("end", 450))
    )
    return f"{text[: text.index('[baseline]')]}[route]\n{ends}{more}\n{text[text.index('[road]') :]}"
