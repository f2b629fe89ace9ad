"""The rate of superelevation for a radius, by AASHTO's method 5, and the length over which it comes on."""

import numpy as np

from hao_core.arrays import Floats
from hao_core.standards.design_speed import TABLES, SpeedTables


def rate_for(radii: Floats, speed: float, greatest: float, tables: SpeedTables) -> Floats:
    """Rates are fractions, radii metres, and the speed km/h.

    Side friction follows two parabolas in the curvature. They meet where the greatest rate alone would
    hold a vehicle at the running speed.
    """
    own = TABLES[tables]
    column, stated = own.column(speed), speed / own.kilometres
    friction, running = own.friction[column], stated * own.running_speed[column] / own.speeds[column]
    sharpest = own.radius_factor * (greatest + friction) / stated**2
    balanced = own.radius_factor * greatest / running**2
    curvature = np.minimum(own.metres / radii, sharpest)
    at_balanced = greatest * ((stated / running) ** 2 - 1)
    before, after = at_balanced / balanced, (friction - at_balanced) / (sharpest - balanced)
    middle = balanced * (sharpest - balanced) * (after - before) / (2 * sharpest)
    gentle = before * curvature + middle * (curvature / balanced) ** 2
    sharp = at_balanced + after * (curvature - balanced)
    sharp += middle * ((sharpest - curvature) / (sharpest - balanced)) ** 2
    rates: Floats = stated**2 * curvature / own.radius_factor - np.where(curvature <= balanced, gentle, sharp)
    return rates


def runoff_per_rate(width: float, lanes: float, speed: float, tables: SpeedTables) -> float:
    """The metres of runoff for a rate of 1, when `lanes` that are `width` wide in all are rotated."""
    own = TABLES[tables]
    adjustment = (1 + (lanes - 1) / 2) / lanes if lanes > 1 else 1.0
    return adjustment * width / (own.relative_gradient[own.column(speed)] / 100)
