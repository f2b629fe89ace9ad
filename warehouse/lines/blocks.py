"""Which lines of a drawing with blocks can be the road."""

import re
from dataclasses import replace

import numpy as np

from warehouse.common.journal import listed
from warehouse.lines.drawn import Drawn

_CENTRELINE = re.compile(
    r"(?<![^\W\d_])(c/?l|cent(re|er)[ _-]?line|cntr|align(ment)?|algn|baseline"
    r"|axis|achse|axe|eje|asse|ось|oś|osa)(?![^\W\d_])|中心[线線]|중심선",
    re.IGNORECASE,
)
_ROAD = re.compile(r"road|route|trasse|weg|stra(ss|ß)e|дорога|трасса", re.IGNORECASE)
_PLAIN_WORDS = re.compile(r"\w|proposed|prop|new|design|main|forest|access|plan|of|de", re.IGNORECASE)
_SYMBOL_SHARE = 0.1  # of the longest line's extent


def _score(name: str) -> int:
    """2 for a centreline and 1 for a road. Any other word, as in "ROAD-FENCE" or "DITCH CL", makes it 0."""
    rest, centrelines = _CENTRELINE.subn(" ", name)
    words = [word for word in re.findall(r"[^\W\d_]+", rest) if not _PLAIN_WORDS.fullmatch(word)]
    if not all(map(_ROAD.fullmatch, words)):
        return 0
    return 2 if centrelines else int(bool(words))


def _rank(line: Drawn) -> tuple[int, int]:
    """How plainly the name of its layer, and then those of its blocks, say that a line is the road."""
    layer = line.name or "0"
    # A block named for the road may also hold its fences, on layers of their own.
    return _score(layer), max(map(_score, line.blocks), default=0) * (layer == "0" or _score(layer) > 0)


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
