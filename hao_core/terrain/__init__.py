"""The ground. Every kind answers one question, and gives NaN where it has no data."""

from typing import Protocol

from hao_core.arrays import Floats


class Terrain(Protocol):
    def elevation(self, x: Floats, y: Floats) -> Floats:
        """The ground at points of any one shape, in metres; NaN off the data."""
        ...
