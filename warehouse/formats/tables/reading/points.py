"""Survey points from a table."""

import numpy as np

from warehouse.formats.tables.table import NumberTable
from warehouse.study_file.sources import Zeros
from warehouse.surveys.survey import Survey, cloud_survey
from warehouse.surveys.zeros import doubt_note, false_zeros


def survey_of_points(table: NumberTable, key: str, zeros: Zeros) -> Survey:
    points, name, notes = table.stacked("x", "y", "z"), table.path.name, table.notes
    unlevelled, doubtful = false_zeros(points, zeros)
    blank = np.isnan(points[:, 2]) | unlevelled
    notes += doubt_note(table.path, key, int(doubtful.sum()), "points")
    if blank.any():
        first = table.lines[blank.argmax()]
        notes += (
            f"{name}: {blank.sum():,} points with no height are left out, the first on line {first}."
            + f' If a height of 0 is true, set {key}.zeros = "ground".' * bool(unlevelled.any()),
        )
        points = points[~blank]
    return cloud_survey(table.path, None, table.layout.reference, points, notes)
