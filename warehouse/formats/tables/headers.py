"""The many names of a column."""

import re
import unicodedata

from warehouse.study_file.sources import UNITS, unit_named

_NAMES = {
    "east": "e east easting eastings rechtswert rechts rw ost ostwert est este ita",
    "north": "n north northing northings hochwert hoch hw nord nordwert norte pohjoinen",
    "x": "x",
    "y": "y",
    "longitude": "lon long lng longitude",
    "latitude": "lat latitude",
    "z": "z h el elev elevation height level rl alt altitude ground groundlevel hohe hoehe cota cote korkeus",
    "radius": "r rad radius radii rayon radio raio curveradius",
    "spiral_in": "spiralin lsin",
    "spiral_out": "spiralout lsout",
    "station": "sta stn station stationing chainage ch pk",
    "offset": "off offs offset abstand achsabstand",
    "side": "side lr",
    "label": "p pt id no nr num number point pointid pointno pointnumber name d desc description code",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
_OTHER_SCRIPTS = {
    "east": "восток 东坐标",
    "north": "север 北坐标",
    "longitude": "долгота 経度 经度 經度 경도",
    "latitude": "широта 緯度 纬度 위도",
    "z": "высота отметка 標高 标高 高程 地盤高 표고",
    "radius": "радиус 半径 半徑 반경",
}
_OTHER_ROLES = {name: role for role, names in _OTHER_SCRIPTS.items() for name in names.split()}
_FILLERS = {"coord", "coordinate", "coordinates", "koordinate", "point", "pi", "ip", "position", "in", "grid"}
_FILLERS |= {"deg", "degrees", "dms", "dd", "wgs84", "wgs", "84"}
_UNIT = re.compile(r"[(\[](.*)[)\]]|[ _/](us[ _-]?ft|ft[ _-]?us|m|ft|feet|metres|meters)$")


def role_of(heading: str) -> tuple[str | None, float | None]:
    """What the column holds, and the metres in its unit if the heading names one, as in "Easting (ft)"."""
    text = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode().lower().strip()
    suffix = _UNIT.search(text)
    unit = unit_named(suffix[1] or suffix[2] or "") if suffix else None
    words = re.findall(r"[a-z0-9]+", _UNIT.sub("", text))
    telling = [word for word in words if word not in _FILLERS]
    role = _ROLES.get("".join(words)) or _ROLES.get("".join(telling))
    role = role or _OTHER_ROLES.get(re.split(r"[,(\[\uff08]", heading)[0].strip().lower())
    # "X (north)" is how a surveyor says that x is not east.
    inner = re.findall(r"[a-z]+", text)
    if inner and inner[0] in ("x", "y"):
        role = next((_ROLES[w] for w in inner[1:] if _ROLES.get(w) in ("east", "north")), role)
    return role, UNITS[unit] if unit else None


def is_header(cells: list[str]) -> bool:
    roles = {role_of(cell)[0] for cell in cells}
    pairs = ({"east", "north"}, {"x", "y"}, {"longitude", "latitude"}, {"station", "offset"})
    return any(pair <= roles for pair in pairs)
