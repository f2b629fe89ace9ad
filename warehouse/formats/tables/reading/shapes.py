"""An area, a line or separate points from a table."""

from pathlib import Path

from warehouse.common.journal import Journal
from warehouse.files import limits
from warehouse.formats.tables.table import read_table
from warehouse.lines.features import MapFeature, is_closed, straight_path
from warehouse.study_file.sources import NoGoSource, ShapeSource


def table_features(
    path: Path, source: ShapeSource, key: str, journal: Journal, polygons: bool, lines: bool
) -> list[MapFeature]:
    """The rows are the vertices of one shape or, with a buffer, may each be a place with a name."""
    table = read_table(path, key, limits.LINE_FILE_BYTES, journal, source.name, source.columns)
    rows, reference = straight_path(path, table.stacked("x", "y")), table.layout.reference
    journal.note(*table.notes)
    is_grown = polygons and lines and not is_closed(rows)
    is_too_few = len(rows) < (2 if lines else 3)
    if polygons and (is_too_few or (is_grown and table.layout.names_places)):
        if not is_too_few:
            journal.note(
                f"{path.name}: each row has a name of its own, so {key} is {len(rows):,} separate points, "
                "and the road may pass between them. Earlier versions of hao read such rows as one line. "
                "For one line, remove the names. For an area, repeat the first row at the end."
            )
        return [MapFeature(path.stem, reference, {}, [], [], rows)]
    if is_grown:
        journal.note(
            f"{path.name}: {key} is one line through its {len(rows):,} rows. For separate points, give each "
            'row a name of its own, such as "Well 1". For an area, repeat the first row at the end.'
        )
    closed = polygons and not lines
    if closed and table.layout.names_places and isinstance(source, NoGoSource):
        journal.note(f"{path.name}: its rows are the corners of one area. For points, set {key}.buffer.")
    return [MapFeature(path.stem, reference, {}, [rows] * (not closed), [[rows]] * closed)]
