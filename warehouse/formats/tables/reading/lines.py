"""A baseline as a table: x, y and radius, or x and y alone for a plain line."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from hao_core.errors import InputError
from hao_core.geometry.plan import Plan
from warehouse.files import limits
from warehouse.formats.tables.table import NumberTable
from warehouse.lines.drawn import Drawn
from warehouse.lines.tracks import cleaned_track


def line_from_table(path: Path, table: NumberTable, key: str) -> Drawn:
    points, columns, notes = table.stacked("x", "y"), dict(table.columns), table.notes
    if table.layout.guessed and "z" in columns:
        if columns["z"].any() and not columns["z"][[0, -1]].any():
            columns["radius"] = columns["z"]
            notes += (f"{path.name} has no header. Its last number is read as the radius.",)
        elif columns["z"].any():
            raise InputError(
                f"{path}: has no header, and its third column is not 0 at both ends, as a radius is. "
                f'Add the header x,y,radius or x,y,z, or set {key}.columns = "XYZ".'
            )
    # Unlike a surveyor's x, the x of a baseline table is east by definition.
    reference = (
        replace(table.layout.reference, order="known") if table.layout.header else table.layout.reference
    )
    rows = np.column_stack([points, columns.get("radius", np.zeros(len(points)))])
    kept = np.concatenate([[True], np.diff(rows, axis=0).any(axis=1)])
    rows, lines = rows[kept], table.lines[kept]
    if len(rows) < 2:
        raise InputError(f"{path}: has {len(rows)} point. A road needs at least its two ends.")
    if "radius" not in columns:
        limits.check_count(path, len(rows), limits.LINE_VERTICES, "points")
        track, dropped = cleaned_track(path.name, rows[:, :2], reference, lines)
        return Drawn(path, None, reference, track, notes=notes + dropped)
    limits.check_count(path, len(rows), limits.CURVES, "curves")
    for row in (0, -1):
        if rows[row, 2] != 0:
            raise InputError(
                f"{path}, line {lines[row]}: an end has radius {rows[row, 2]:g}. Make it 0, "
                "or check that the file is whole."
            )
    for row in (np.flatnonzero(~(rows[1:-1, 2] > 0)) + 1).tolist():
        raise InputError(
            f"{path}, line {lines[row]}: curve {row} has radius {rows[row, 2]:g}. Give it a radius above 0; "
            "only the two ends have radius 0."
        )
    spirals = np.column_stack([columns.get(f"spiral_{end}", np.zeros(len(kept))) for end in ("in", "out")])
    plan = Plan(rows[:, :2], rows[1:-1, 2], spirals[kept][1:-1])
    return Drawn(path, None, reference, plan, notes=notes)
