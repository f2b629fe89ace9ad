"""The words by which attributes and layers say that they hold a height."""

import re
from collections.abc import Iterable

from warehouse.study_file.sources import UNITS, unit_named

_SURE = (
    "z|el|elev|elevation|elevatio|altitude|alt|ele|rl|zvalue|zval|zcoord|pointz|groundz|groundelev|spotelev|"
    "contourelevation|contourele|contourel|hoehe|höhe|hohe|hoogte|cota|cote|quota|elevacion|altitud|korkeus|"
    "hoyde|høyde|hojd|höjd|kote|высота|отметка|標高|高程"
)
_LIKELY = "contour|contours|cont|ctr|level|height|h|ht|spotheight|propvalue|niveau|courbe|curva|isoline"
_UNIT = "m|meters?|metres?|ft|feet|usft"
_NUMBER = re.compile(r"(?:(?<![^\W_])-)?\d+(?:[.,_]\d{1,2}(?!\d))?")


def height_rank(name: str) -> int:
    """2 for a name that means a height above datum, 1 for one that may, and otherwise 0."""
    word = "".join(filter(str.isalpha, name.lower()))
    return next(
        (r for r, words in ((2, _SURE), (1, _LIKELY)) if re.fullmatch(f"({words})({_UNIT})?", word)), 0
    )


def unit_in(name: str) -> float | None:
    """Of a name such as ELEV_FT or 305m."""
    ending = re.search(rf"(?:[\W\d_]|elev|elevation)({_UNIT})\W*$", name.lower())
    return UNITS.get(unit_named(ending[1]) or "") if ending else None


def heights_in_names(names: Iterable[str]) -> dict[str, float]:
    """Of layers such as 305, C_305.5 or CONTOUR-305m. "Layer 3" and "Level 3" are merely numbered."""
    heights = {}
    for name in names:
        numbers = _NUMBER.findall(name)
        words = re.findall(r"[^\W\d_]+", name.lower())
        known = f"{_SURE}|{_LIKELY}|{_UNIT}|c|cn|topo|major|minor|majr|minr|index"
        if len(numbers) == 1 and "level" not in words and all(re.fullmatch(known, word) for word in words):
            heights[name] = float(re.sub("[,_]", ".", numbers[0]))
    return heights
