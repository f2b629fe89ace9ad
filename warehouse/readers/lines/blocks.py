"""Which lines of a drawing with blocks can be the road."""

import re
from dataclasses import replace

import numpy as np

from warehouse.readers.journal import listed
from warehouse.readers.lines.drawn import Drawn

_CENTRELINE = re.compile(
    r"(?<![^\W\d_])(c/?l|cent(re|er)[ _-]?line|cntr|align(ment)?|algn|baseline"
    r"|axis|achse|axe|eje|asse|ось|oś|osa)(?![^\W\d_])|中心[线線]|중심선",
    re.IGNORECASE,
)
_ROAD = re.compile(
    r"(?<![^\W\d_])(road|route|trasse|weg|stra(ss|ß)e|дорога|трасса)(?![^\W\d_])", re.IGNORECASE
)
_SYMBOL_SHARE = 0.1  # of the longest line's extent


def _rank(line: Drawn) -> int:
    """How plainly the names of its layer and its blocks say that a line is the road."""
    layer, blocks = line.name or "", " ".join(line.blocks)
    tests = (_CENTRELINE.search(layer), _ROAD.search(layer), _CENTRELINE.search(blocks), _ROAD.search(blocks))
    return next((len(tests) - place for place, found in enumerate(tests) if found), 0)


def without_block_clutter(lines: list[Drawn], key: str) -> list[Drawn]:
    """Leaves out symbols and frames, and then all but the one line that is named as the road, if one is."""
    if not any(line.blocks for line in lines):
        return lines
    outlines = [line.side(key).points for line in lines]
    sizes = [float(np.hypot(*np.ptp(outline, axis=0))) for outline in outlines]
    is_open = [not np.allclose(outline[0], outline[-1], 0, 1e-3) for outline in outlines]
    longest = max((size for size, counts in zip(sizes, is_open, strict=True) if counts), default=0.0)
    kept = [
        line
        for line, size, counts in zip(lines, sizes, is_open, strict=True)
        if not line.blocks or (counts and size >= _SYMBOL_SHARE * longest)
    ] or lines
    best = max(map(_rank, kept))
    named = [line for line in kept if _rank(line) == best]
    return [_with_note(line, lines, key) for line in (named if len(named) == 1 else kept)]


def _with_note(line: Drawn, lines: list[Drawn], key: str) -> Drawn:
    inside = f", inside the block {listed(line.blocks)}" if line.blocks else ""
    note = f'{line.path.name}: the road is taken to be the line on the layer "{line.name}"{inside}.'
    if others := [other.name for other in lines if other is not line]:
        note += f" Other lines are on {listed(others)}; {key}.name picks a layer."
    return replace(line, notes=(note, *line.notes))
