"""The length of a culvert under a fill."""

from hao_core.arrays import Floats


def culvert_length(width: float, slope: float, heights: Floats, cosines: Floats) -> Floats:
    """From toe to toe. `heights` are the sums of both edges' above the invert, and `cosines` the skews'."""
    return (width + slope * heights) / cosines
