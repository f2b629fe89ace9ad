"""How the centreline moves with X, by small differences of the closed-form geometry.

The pieces of one leg depend on four neighbouring curves. So every fourth curve can be nudged at once, and
twelve layouts give all derivatives, however long the road.
"""

from functools import cached_property

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.compiling import compiled
from hao_core.geometry.centreline import CURVATURE, HEADING, LENGTH, RATE, advance
from hao_core.geometry.plan import PIECES_PER_CURVE, Plan, lay_out

_STEP = 1e-5  # m
_NEAR = 4  # curves that bear on a leg: the two before it, and the two after
WIDTH = 3 * _NEAR


@compiled
def first_variable(piece: int) -> int:
    """The first entry of flat X that bears on a piece. The road's first legs count from below 0."""
    return 3 * (piece // PIECES_PER_CURVE - 2)


@compiled
def _differences(
    points: Floats, radii: Floats, spirals: Floats, nudged_spirals: Floats, outer: Floats
) -> tuple[Floats, Floats]:
    """The pieces, and their (pieces, WIDTH, 6) derivatives."""
    still = lay_out(points, radii, spirals, outer)
    rates = np.zeros((len(still), WIDTH, 6))
    for variable in range(min(WIDTH, 3 * len(radii))):
        moved_points, moved_radii, moved_spirals = points.copy(), radii.copy(), spirals.copy()
        for curve in range(variable // 3, len(radii), _NEAR):
            if variable % 3 == 2:
                moved_radii[curve] += _STEP
                moved_spirals[curve, 0] = nudged_spirals[curve, 0]
                moved_spirals[curve, 1] = nudged_spirals[curve, 1]
            else:
                moved_points[curve + 1, variable % 3] += _STEP
        moved = lay_out(moved_points, moved_radii, moved_spirals, outer)
        for piece in range(len(still)):
            slot = (variable - first_variable(piece)) % WIDTH
            if 0 <= first_variable(piece) + slot < 3 * len(radii):
                for column in range(6):
                    change = moved[piece, column] - still[piece, column]
                    if column == HEADING and abs(change) > np.pi:  # a first leg due west flips them by 2 pi
                        change -= np.sign(change) * 2 * np.pi
                    rates[piece, slot, column] = change / _STEP
    return still, rates


@compiled
def _add_point(piece: Floats, run: float, east: float, north: float, turn: float, by_entry: Floats) -> float:
    """Adds the derivatives of a weighted pose by the piece's entries, and returns that by the run."""
    x, y, heading, curvature = advance(piece, run)
    by_entry[0] += east
    by_entry[1] += north
    by_entry[HEADING] += north * (x - piece[0]) - east * (y - piece[1]) + turn
    if piece[CURVATURE] != 0.0 or piece[RATE] != 0.0:
        for column in range(CURVATURE, RATE + (piece[RATE] != 0.0)):
            was, nudge = piece[column], 1e-6 / (1 + abs(run)) ** (column - HEADING)
            piece[column] = was + nudge
            moved_x, moved_y, moved_heading, _ = advance(piece, run)
            piece[column] = was
            by_entry[column] += (
                east * (moved_x - x) + north * (moved_y - y) + turn * (moved_heading - heading)
            ) / nudge
    return float(east * np.cos(heading) + north * np.sin(heading) + turn * curvature)


@compiled
def _by_pieces(pieces: Floats, fractions: Floats, weights: Floats) -> Floats:
    by_entry, slides = np.zeros(pieces.shape), np.zeros(len(pieces))
    length = by_length = 0.0
    for index in range(len(pieces)):
        length += pieces[index, LENGTH]
    index, begin, previous = 0, 0.0, -np.inf
    for row in range(len(fractions)):
        station = fractions[row] * length
        if station < previous:
            index, begin = 0, 0.0
        previous = station
        while index < len(pieces) - 1 and station > begin + pieces[index, LENGTH]:
            begin += pieces[index, LENGTH]
            index += 1
        east, north, turn = weights[row, 0], weights[row, 1], weights[row, 2]
        slide = _add_point(pieces[index], station - begin, east, north, turn, by_entry[index])
        slides[index] += slide
        by_length += slide * fractions[row]
    # A longer piece moves each later station back along its own piece.
    for index in range(len(pieces) - 1, -1, -1):
        by_entry[index, LENGTH] = by_length
        by_length -= slides[index]
    return by_entry


@compiled
def _gradient(rates: Floats, by_entry: Floats) -> Floats:
    gradient = np.zeros(3 * (len(rates) // PIECES_PER_CURVE))
    for piece in range(len(rates)):
        first = first_variable(piece)
        for slot in range(max(-first, 0), min(WIDTH, len(gradient) - first)):
            for column in range(6):
                gradient[first + slot] += rates[piece, slot, column] * by_entry[piece, column]
    return gradient


@compiled
def _rows(pieces: Floats, rates: Floats, indices: Ints, shares: Floats, weights: Floats) -> Floats:
    rows, by_entry = np.zeros((len(indices), WIDTH)), np.empty(6)
    for row in range(len(indices)):
        piece, share = indices[row], shares[row]
        for column in range(6):
            by_entry[column] = 0.0
        slide = _add_point(
            pieces[piece],
            share * pieces[piece, LENGTH],
            weights[row, 0],
            weights[row, 1],
            weights[row, 3],
            by_entry,
        )
        by_entry[LENGTH] = weights[row, 2] + share * slide
        by_entry[CURVATURE] += weights[row, 4]
        for slot in range(WIDTH):
            for column in range(6):
                rows[row, slot] += rates[piece, slot, column] * by_entry[column]
    return rows


class PlanJacobian:
    """Derivatives with respect to X, flattened to x1, y1, r1, x2 and so on."""

    def __init__(self, plan: Plan) -> None:
        # Map coordinates have too many digits to take small differences of.
        points, nudged = plan.points - plan.points[0], plan.spirals_at(plan.radii + _STEP)
        self._pieces, self._rates = _differences(
            points, plan.radii, plan.spirals, nudged, plan.outer_curvatures
        )

    def of_pieces(self, by_entry: Floats) -> Floats:
        """The gradient of anything, from its derivatives with respect to each entry of the pieces."""
        return _gradient(self._rates, by_entry)

    @cached_property
    def length(self) -> Floats:
        by_entry = np.zeros(self._pieces.shape)
        by_entry[:, LENGTH] = 1
        return self.of_pieces(by_entry)

    def pull_back(self, fractions: Floats, weights: Floats) -> Floats:
        """The gradient of a sum of (n, 3) weights times x, y and heading at fractions of the length."""
        return self.of_pieces(_by_pieces(self._pieces, fractions, weights))

    def rows(self, pieces: Ints, shares: Floats, weights: Floats) -> Floats:
        """(n, WIDTH) derivatives, each row from its piece's `first_variable`.

        They are of (n, 5) weights times: the x and y of a point a share of the way along a piece, that
        piece's length, the heading at the point, and the piece's curvature.
        """
        return _rows(self._pieces, self._rates, pieces, shares, weights)

    def full_rows(self, pieces: Ints, shares: Floats, weights: Floats) -> Floats:
        """The same with a column for each entry of flat X."""
        margin, columns = WIDTH // 2, 3 * (pieces // PIECES_PER_CURVE)[:, None] + np.arange(WIDTH)
        full = np.zeros((len(pieces), len(self.length) + WIDTH))
        np.put_along_axis(full, columns, self.rows(pieces, shares, weights), axis=1)
        return full[:, margin:-margin]
