"""Survey points from a table."""

import numpy as np

from warehouse.readers.ground.survey import Survey, cloud_survey
from warehouse.readers.tables.table import NumberTable

_FAR_FROM_ZERO = 20.0


def survey_of_points(table: NumberTable) -> Survey:
    points, name, notes = table.stacked("x", "y", "z"), table.path.name, table.notes
    heights = points[:, 2]
    blank = np.isnan(heights)
    # A point that was never levelled is written with a height of 0, far from all the others.
    if (heights == 0).mean() < 0.5 and not ((heights != 0) & (np.abs(heights) < _FAR_FROM_ZERO)).any():
        blank |= heights == 0
    if blank.any():
        first = table.lines[blank.argmax()]
        notes += (f"{name}: {blank.sum():,} points with no height are left out, the first on line {first}.",)
        points = points[~blank]
    return cloud_survey(table.path, None, table.layout.reference, points, notes)
