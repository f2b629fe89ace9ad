"""Whether a plan that a user gave is a road at all, whatever the standards."""

import numpy as np

from hao_core.errors import InputError
from hao_core.geometry.centreline import LENGTH
from hao_core.geometry.plan import ARCS, Plan

OVERLAP_FORGIVEN = 0.02  # m: coordinates typed to the centimetre leave touching curves this far out
LONGEST_ROAD = 500_000.0  # m


def check_sound(plan: Plan) -> None:
    """Raise InputError unless the tangents and curves join up. Curves are counted from 1."""
    if not all(np.isfinite(values).all() for values in (plan.points, plan.radii, plan.spirals)):
        raise InputError("the baseline has a coordinate or radius that is not a number. Correct it.")
    legs = np.hypot(*np.diff(plan.points, axis=0).T)
    for leg in np.flatnonzero(legs < 1e-3):
        x, y = plan.points[leg]
        raise InputError(f"the baseline has the point ({x:.2f}, {y:.2f}) twice in a row. Remove one.")
    for curve in np.flatnonzero((plan.radii <= 0) | (plan.spirals < 0).any(axis=1)):
        raise InputError(
            f"curve {curve + 1} has radius {plan.radii[curve]:g}. Give each curve a radius above 0, "
            "and no negative spiral; only the two ends have radius 0."
        )
    for curve in np.flatnonzero(plan.centreline.pieces[ARCS, LENGTH] < -OVERLAP_FORGIVEN):
        raise InputError(
            f"the spirals of curve {curve + 1} turn further than its deflection of "
            f"{np.degrees(abs(plan.turns[curve])):.2f}°. Shorten them."
        )
    for leg in np.flatnonzero(plan.tangents < -OVERLAP_FORGIVEN):
        curves = [c for c in (leg - 1, leg) if 0 <= c < len(plan.radii)]
        named = " and ".join(f"curve {c + 1} (radius {plan.radii[c]:g})" for c in curves)
        fault = "overlap" if len(curves) == 2 else f"runs past the {'start' if leg == 0 else 'end'}"
        raise InputError(
            f"{named} {fault} by {-plan.tangents[leg]:.2f} m, on a leg of {legs[leg]:.2f} m. "
            "Reduce a radius, or move the points apart."
        )
    if not 1 <= plan.length <= LONGEST_ROAD:
        raise InputError(
            f"the baseline is {plan.length:,.3f} m long; hao takes 1 m to {LONGEST_ROAD / 1000:g} km. "
            "Check its coordinates, which must be projected and not in degrees."
        )
