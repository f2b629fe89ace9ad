"""Stopping sight distance, after AASHTO's Policy on Geometric Design of Highways and Streets."""

import math

from hao_core.standards.design_speed import TABLES, SpeedTables

# In each table's own units: distance for each unit of speed while reacting, the divisor of V², and the
# deceleration as a share of gravity.
_BRAKING = {"metric": (0.695, 254, 3.4 / 9.81), "us": (3.675, 30, 11.2 / 32.2)}


def stopping_distance(speed: float, tables: SpeedTables, downgrade: float = 0.0) -> float:
    """In metres, for km/h. On the level it is the table's value; down a grade in percent, the formula's."""
    own = TABLES[tables]
    if not downgrade:
        return own.metres * own.stopping[own.column(speed)]
    stated, (reacting, divisor, braking) = speed / own.kilometres, _BRAKING[tables]
    return own.metres * (reacting * stated + stated**2 / (divisor * (braking - downgrade / 100)))


def crest_factor(eye: float, target: float) -> float:
    """A crest gives a sight distance S if its K is S² over this, for these two heights above the road."""
    return 200 * (math.sqrt(eye) + math.sqrt(target)) ** 2
