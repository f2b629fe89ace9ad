"""The lines that just touch uneven ground from below and from above, and climb no faster than a grade."""

import numpy as np

from hao_core.arrays import Floats


def line_under(elevations: Floats, rise: float) -> Floats:
    """`rise` is the most that it climbs or falls from one station to the next."""
    ramp = rise * np.arange(len(elevations))
    ahead = np.minimum.accumulate(elevations - ramp) + ramp
    line: Floats = np.minimum(ahead, np.minimum.accumulate((elevations + ramp)[::-1])[::-1] - ramp)
    return line


def line_over(elevations: Floats, rise: float) -> Floats:
    return -line_under(-elevations, rise)
