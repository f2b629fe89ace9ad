"""Takes the jitter out of a line that was walked or driven with a GPS."""

import math

import numpy as np

from hao_core.arrays import Floats

_FEWEST_POINTS = 15
_LONGEST_LEG = 30.0  # m: a zigzag of longer legs was drawn on purpose


def steadied(points: Floats, tolerance: float, min_radius: float) -> Floats:
    """The (n, 2) points with the same ends, smoothed if they zigzag by a good part of `tolerance`."""
    if len(points) < _FEWEST_POINTS:
        return points
    chords, legs = points[2:] - points[:-2], points[1:-1] - points[:-2]
    spans = np.maximum(np.hypot(*chords.T), 1e-9)
    bulges = (chords[:, 0] * legs[:, 1] - chords[:, 1] * legs[:, 0]) / spans
    # A road bends one way for many points together, while noise changes sides at most of them.
    if (bulges[1:] * bulges[:-1] < 0).mean() < 0.4 or np.median(spans) > 2 * _LONGEST_LEG:
        return points
    noise = 0.66 * float(np.median(np.abs(np.diff(bulges))))  # the standard deviation, if it is normal
    stride = float(np.median(np.hypot(*(points[10:] - points[:-10]).T))) / 10
    # A parabola through n points keeps 1.5 / sqrt(n) of the noise, and keeps arcs of up to half a turn.
    wanted = (1.5 * noise / (tolerance / 5)) ** 2
    window = math.floor(min(wanted, max(2.5 * min_radius / max(stride, 1e-3), 7), len(points) - 1)) | 1
    if window < 5:
        return points
    from scipy.signal import savgol_filter  # slow to load, and seldom needed

    smooth: Floats = savgol_filter(points - points[0], window, 2, axis=0) + points[0]
    # A second pass takes out the roughness that the first leaves from point to point.
    smooth = savgol_filter(smooth - points[0], window, 2, axis=0) + points[0]
    fade = np.clip(1 - np.arange(len(points)) / window, 0, 1)[:, None]
    smooth += fade * (points[0] - smooth[0]) + fade[::-1] * (points[-1] - smooth[-1])
    return smooth
