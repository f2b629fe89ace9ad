"""Several surveys as one ground."""

from collections.abc import Sequence

import numpy as np

from hao_core.arrays import Floats
from hao_core.terrain import Terrain


class Layered:
    """A later layer overrides the earlier ones wherever it has data."""

    def __init__(self, layers: Sequence[Terrain]) -> None:
        self.layers = tuple(layers)

    def elevation(self, x: Floats, y: Floats) -> Floats:
        x, y = np.asarray(x, float), np.asarray(y, float)
        z = np.full(x.shape, np.nan)
        for layer in reversed(self.layers):
            missing = np.isnan(z)
            z[missing] = layer.elevation(x[missing], y[missing])
        return z
