"""Takes out of a plain line the points that a GPS logger adds, and says which they were."""

import numpy as np

from hao_core.arrays import Floats, Ints
from warehouse.crs.reference import Reference
from warehouse.lines.measuring import metres_per_unit, spot
from warehouse.lines.standstills import standstills
from warehouse.lines.strays import at_zero, repeats, second_passes, spikes

_MOST_NAMED = 5  # stretches in one note
_REPEATED = "The line goes over the same stretch again there"
_FAULTS = (
    (at_zero, "A receiver writes 0, 0 when it has no signal"),
    (repeats, _REPEATED),
    (spikes, "The line leaps far off its course there, as a stray GPS fix does"),
    (second_passes, _REPEATED),
    (standstills, "The line wanders on the spot there, as a GPS does while it stands still"),
)


def _stretches(points: Floats, dropped: Ints, numbers: Ints, word: str) -> str:
    runs = np.split(dropped, np.flatnonzero(np.diff(dropped) > 1) + 1)
    names = [
        f"{word} {numbers[run[0]]} at {spot(points[run[0]])}"
        if len(run) == 1
        else f"{word}s {numbers[run[0]]} to {numbers[run[-1]]} from {spot(points[run[0]])}"
        for run in runs[:_MOST_NAMED]
    ]
    return "; ".join(names) + (f"; and {len(runs) - _MOST_NAMED} more places" * (len(runs) > _MOST_NAMED))


def cleaned_track(
    name: str, points: Floats, reference: Reference, lines: Ints | None = None
) -> tuple[Floats, tuple[str, ...]]:
    """The (n, 2) points that are the road, and notes on the rest. `lines` are their rows in a table."""
    numbers, word = (np.arange(1, len(points) + 1), "point") if lines is None else (lines, "line")
    metres = points * metres_per_unit(points, reference)
    kept, notes = np.arange(len(points)), []
    for find, cause in _FAULTS:
        if find is not at_zero:
            kept = kept[np.append(True, np.diff(points[kept], axis=0).any(axis=1))]
        faulty = find(metres[kept])
        if faulty.any() and (~faulty).sum() >= 2:
            count = f"{faulty.sum():,} points are" if faulty.sum() > 1 else "1 point is"
            notes.append(
                f"{name}: {count} left out: {_stretches(points, kept[faulty], numbers, word)}. {cause}."
            )
            kept = kept[~faulty]
    return points[kept], tuple(notes)
