"""Tells a height of 0 that was never measured from ground at sea level, by the ground around it."""

from pathlib import Path

import numpy as np
import shapely
from scipy.spatial import KDTree

from hao_core.arrays import Bools, Floats
from warehouse.study_file.sources import Zeros

_NEIGHBOURS = 12
# Heights are in the file's own unit, which is often not yet known.
_LOW = 2.0  # beside ground as low as this, 0 is an ordinary height
_BANK = 5.0  # a row of zeros may be a channel this deep
_FAR = 20.0  # a survey with no height under this does not reach the sea, but for a cliff
_CLIFF = 50.0


def _around(spots: Floats, known: Floats) -> tuple[Floats, Bools, Bools]:
    """For each spot: the nearest heights, whether they ring it, and whether they slope to 0 at it."""
    nearest = KDTree(known[:, :2]).query(spots[:, :2], range(1, min(_NEIGHBOURS, len(known)) + 1))[1]
    offsets, heights = known[nearest, :2] - spots[:, None, :2], known[nearest, 2]
    angles = np.sort(np.arctan2(offsets[..., 1], offsets[..., 0]), axis=1)
    is_ringed = np.diff(angles, axis=1, append=angles[:, :1] + 2 * np.pi).max(axis=1) < np.pi - 1e-6
    middle, mean = offsets.mean(axis=1, keepdims=True), heights.mean(axis=1, keepdims=True)
    slopes = np.linalg.pinv(offsets - middle, 1e-3) @ (heights - mean)[..., None]
    at_spot = mean[:, 0] - (middle @ slopes)[:, 0, 0]
    # Past 0 counts too: a slope that would run on under the water.
    return heights, is_ringed, at_spot * np.sign(mean[:, 0]) < np.abs(heights).min(axis=1) / 2


def false_zeros(points: Floats, zeros: Zeros) -> tuple[Bools, Bools]:
    """Of (n, 3) points, those at 0 that are not ground, and those that are kept in doubt."""
    at_zero = points[:, 2] == 0
    false, doubtful = at_zero & (zeros == "no-data"), np.zeros(len(points), bool)
    if zeros != "auto" or not at_zero.any():
        return false, doubtful
    known = points[~at_zero & np.isfinite(points).all(axis=1) & (points[:, 2] > -998)]
    if len(known) < 3:
        return false, doubtful
    spots = points[at_zero]
    heights, is_ringed, slopes_to_zero = _around(spots, known)
    drop, spread = np.abs(heights).min(axis=1), np.ptp(heights, axis=1)
    is_sheer = (drop > _LOW) & ~slopes_to_zero & (heights.min(axis=1) * heights.max(axis=1) > 0)
    is_inland = np.abs(known[:, 2]).min() >= _FAR
    in_a_row = np.zeros(len(spots), bool)
    if len(spots) >= 3:
        to_zero = KDTree(spots[:, :2]).query(spots[:, :2], [3])[0][:, 0]
        in_a_row = to_zero <= KDTree(known[:, :2]).query(spots[:, :2], [min(6, len(known))])[0][:, 0]
    is_shore = (drop < _CLIFF) & ((~is_ringed).sum() >= 3) & ((~is_ringed).mean() > 0.7)
    is_water = is_shore | (in_a_row & (drop < _BANK)) | (in_a_row & ~is_ringed & (drop < _FAR))
    is_pit = (drop > 2 * spread) | (is_ringed & (drop > spread))
    false[at_zero] = is_sheer & ~is_water & (is_inland | is_pit)
    doubtful[at_zero] = is_sheer & (is_inland | is_pit) & is_water
    return false, doubtful


def true_zero_lines(flat: list[Floats], lines: list[Floats], known: Floats, zeros: Zeros) -> list[bool]:
    """Which lines at 0 are a contour or a shore, and not merely drawn in plan.

    `known` are the points of the other `lines`, and the spot heights.
    """
    if zeros != "auto" or not flat or len(known) < 3:
        return [zeros == "ground"] * len(flat)
    contours = [line for line in lines if np.ptp(line[:, 2]) < 1e-3]
    levels = np.unique([line[0, 2].round(3) for line in contours])
    interval = np.median(np.diff(levels)) if len(levels) > 1 else 0.0
    others = shapely.STRtree([shapely.linestrings(line[:, :2]) for line in contours])
    tree, verdicts = KDTree(known[:, :2]), []
    for line in flat:
        beside = np.abs(known[tree.query(line[:, :2])[1], 2])
        fits = beside <= (1.5 * interval or _LOW)
        if not fits.all() and not interval:
            fits |= _around(line, known)[2]
        # Contours that were simplified cross their neighbours here and there, but no others.
        crossed = [contours[n][0, 2] for n in others.query(shapely.linestrings(line[:, :2]), "crosses")]
        verdicts.append(bool(fits.mean() > 0.8 and (np.abs(crossed) <= 1.5 * interval).all()))
    return verdicts


def zeros_note(path: Path, key: str, count: int, things: str, fate: str = "left out") -> tuple[str, ...]:
    return (
        f"{path.name}: {count:,} {things} at a height of 0 are taken to have no height, and are {fate}. "
        f'If that is true ground, set {key}.zeros = "ground".',
    ) * bool(count)


def doubt_note(path: Path, key: str, count: int, things: str) -> tuple[str, ...]:
    return (
        f"{path.name}: {count:,} {things} at a height of 0 are used as ground, though it drops sheer to "
        f'them. If they stand for no height, set {key}.zeros = "no-data".',
    ) * bool(count)
