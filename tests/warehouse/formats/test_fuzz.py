"""Damaged files end in hao's own error or in a result, never in another exception."""

import contextlib
import os
import random
import re

import numpy as np
import pytest

from hao_core.errors import InputError
from tests.warehouse import sites
from warehouse.ingest.describing import describe

ROUNDS = int(os.environ.get("HAO_FUZZ_ROUNDS", "40"))
WORDS = [
    "",
    "0",
    "-1",
    "1e308",
    "1e9",
    "nan",
    "INF",
    "1e-300",
    "abc",
    "1,5",
    "1+2",
    '"',
    "<",
    "[]",
    "\n",
    "9" * 400,
]
EXTRAS = (
    '<StaEquation staInternal="90" staAhead="500"/><Profile><ProfAlign name="a"><PVI>0 201</PVI>'
    '<ParaCurve length="40">100 203</ParaCurve><CircCurve radius="900">200 202</CircCurve>'
    "<PVI>330 204</PVI></ProfAlign></Profile><CrossSects>"
    + "".join(
        f'<CrossSect sta="{s}"><CrossSectSurf name="g">'
        "<PntList2D>-9 200 9 201</PntList2D></CrossSectSurf></CrossSect>"
        for s in (0, 40, 80)
    )
    + "</CrossSects>"
)
SPIRAL = (
    '<Spiral length="20" radiusStart="INF" radiusEnd="1000" rot="ccw">'
    f"{sites.spot('Start', 300, 250)}{sites.spot('End', 299.933, 270)}</Spiral>"
)
ROAD = sites.landxml(
    sites.alignment(sites.road_pieces() + SPIRAL, 'name="a" staStart="0" length="348.54"', EXTRAS)
)
BARE = (
    '<Curve rot="ccw" radius="50" length="78.54" staStart="150" dirStart="90" dirEnd="0">'
    f"{sites.spot('PI', 300, 100)}</Curve>"
)
SEEDS = {
    "baseline table": ("baseline", sites.table(np.c_[sites.CORNERS, [0, 50, 0]], "x,y,radius")),
    "alignment": ("baseline", ROAD),
    "bare curve": ("baseline", sites.landxml(sites.alignment(BARE, 'staStart="0" length="328.54"'))),
    "geojson": ("baseline", f'{{"type": "LineString", "coordinates": {sites.CORNERS.tolist()}}}'),
    "kml": (
        "baseline",
        "<kml><Placemark><LineString><coordinates>9.001,45.154 9.004,45.155</coordinates>"
        "</LineString></Placemark></kml>",
    ),
    "gpx": (
        "baseline",
        '<gpx><rte><rtept lon="9.001" lat="45.154"/><rtept lon="9.004" lat="45.155"/></rte></gpx>',
    ),
    "points": ("terrain", sites.table(np.c_[range(40), sites.scattered(40)], pattern="{:.0f};{};{};{};GS")),
    "surface": ("terrain", sites.landxml(sites.surface())),
    "cross-sections": ("terrain", ROAD),
    "section table": ("terrain", "station,offset,z\n0,-9,200\n0,9,201\n0+050,-9,202\n0+050,9,203\n"),
    "study": ("study", None),
}
STUDY_EXTRAS = '[[corridor.widths]]\nstation = "0+010"\nleft = 5\nright = 6\n[[access_roads]]\nstation = 50\n'


def damaged(text, chance):
    tokens = re.findall(r"-?[\d.]+|\w+|.", text, re.DOTALL)
    numbers = [index for index, token in enumerate(tokens) if token[-1].isdigit()]
    for _ in range(chance.randint(1, 2)):
        index = chance.choice(numbers) if chance.random() < 0.7 else chance.randrange(len(tokens))
        tokens[index] = chance.choice(WORDS if chance.random() < 0.7 else tokens)
    data = "".join(tokens).encode()
    first, last = sorted(chance.choices(range(len(data)), k=2))
    spoilt = [data[:last], data[:first] + data[last:], data[:first] + chance.randbytes(3) + data[first:]]
    return chance.choice([data] * 9 + spoilt)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", SEEDS)
def test_only_our_own_errors_come_out(site, seed):
    role, text = SEEDS[seed]
    text, chance, refused = text or site.study.read_text() + STUDY_EXTRAS, random.Random(seed), 0
    name, keys = ("study.toml", {}) if role == "study" else ("file", {role: "file"})
    site.write(name, text)
    site.read(**keys)
    for _ in range(ROUNDS):
        path = site.write(name, damaged(text, chance))
        with contextlib.suppress(InputError):
            describe(path)
        try:
            assert np.isfinite(site.read(**keys).problem.end_elevations).all()
        except InputError as error:
            refused += 1
            assert str(site.folder) in str(error)
    assert refused
