"""A vehicle's speed and fuel from the forces on it, after the World Bank's HDM-4 model. Units are SI."""

from dataclasses import dataclass

import numpy as np

from hao_core.arrays import Floats

GRAVITY = 9.81
_HALF_AIR = 0.6  # kg/m³
WORK_PER_LITRE = 0.38 * 35.7e6  # J: the share of diesel's energy that reaches the wheels


@dataclass(frozen=True)
class Vehicle:
    """`rolling` is its rolling resistance, and `grip` the superelevation plus side friction that it uses."""

    mass: float
    power: float
    drag_area: float
    rolling: float
    top_speed: float
    grip: float

    def force(self, grades: Floats | float, speeds: Floats | float) -> Floats:
        return np.asarray(
            self.mass * GRAVITY * (self.rolling + grades) + _HALF_AIR * self.drag_area * speeds**2
        )

    def speeds(self, grades: Floats, curvature: Floats) -> Floats:
        """The least of what the driver, the curve and the engine allow. Grades are fractions."""
        speeds = np.minimum(
            self.top_speed, np.sqrt(GRAVITY * self.grip / np.maximum(np.abs(curvature), 1e-9))
        )
        climbing, drag = self.mass * GRAVITY * (self.rolling + grades), _HALF_AIR * self.drag_area
        # Newton's method on the power, which falls to the root from above.
        while (
            excess := np.maximum(self.force(grades, speeds) * speeds - self.power, 0)
        ).max() > 1e-6 * self.power:
            speeds = speeds - excess / np.maximum(climbing + 3 * drag * speeds**2, 1.0)
        return np.asarray(speeds)

    def litres(self, grades: Floats, speeds: Floats) -> Floats:
        """For each metre, without idling. Braking gives nothing back."""
        return np.maximum(self.force(grades, speeds), 0) / WORK_PER_LITRE
