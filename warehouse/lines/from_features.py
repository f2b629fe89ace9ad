"""Joins the features of each layer into whole lines."""

from itertools import groupby
from pathlib import Path

import numpy as np

from warehouse.common.journal import listed
from warehouse.files import limits
from warehouse.lines.drawn import Drawn
from warehouse.lines.features import MapFeature
from warehouse.lines.joining import shape_of
from warehouse.lines.measuring import metres_per_unit, spot
from warehouse.lines.mending import WIDEST_GAP, mended_runs, mends_note, narrowest_gap
from warehouse.lines.tracks import cleaned_track

_MEET_IN_DEGREES, _MEET_ON_A_GRID = 2e-7, 0.02
_MOST_CLEANED = 200  # lines of one layer; more are a map, from which no one line is taken


def _layer_lines(path: Path, members: list[MapFeature]) -> list[Drawn]:
    # A tick or an arrow at an end of the road must not be joined to it.
    symbols = [] if all(f.in_symbol for f in members) else [f.block for f in members if f.in_symbol]
    members = [feature for feature in members if not (symbols and feature.in_symbol)]
    left_out = (f"{path.name}: the small blocks {listed(symbols)} are taken for symbols, and left out.",)
    paths = [line for feature in members for line in feature.paths if len(line)]
    if not paths:
        return []
    points = np.concatenate(paths)[:, :2]
    # One wild fix must not make a file in degrees pass for one on a grid.
    reference = members[0].reference.fitted_to(np.quantile(points, [0.1, 0.9], axis=0))
    within = _MEET_IN_DEGREES if reference.in_degrees else _MEET_ON_A_GRID
    runs, lines = mended_runs(paths, within, metres_per_unit(points, reference)), []
    blocks = {vertex.tobytes(): f.block for f in members if f.block for p in f.paths for vertex in p[:, :2]}
    for run, mends in runs:
        limits.check_count(path, len(run), limits.LINE_VERTICES, "points in one line")
        if np.ptp(run[:, :2], axis=0).max() <= 1e-5:
            continue
        shape, notes = shape_of(run), mends_note(path.name, mends) + left_out * bool(symbols)
        if isinstance(shape, np.ndarray) and len(runs) <= _MOST_CLEANED:
            shape, dropped = cleaned_track(path.name, shape, reference)
            notes += dropped
        own = reference.fitted_to(shape) if isinstance(shape, np.ndarray) else reference
        inside = dict.fromkeys(blocks.get(vertex.tobytes()) for vertex in run[:, :2]) if blocks else {}
        lines.append(
            Drawn(path, members[0].layer, own, shape, notes=notes, blocks=tuple(filter(None, inside)))
        )
    return lines


def lines_of(path: Path, features: list[MapFeature]) -> list[Drawn]:
    """Lines are joined within a layer, and never across layers."""
    layers = groupby(sorted(features, key=lambda f: f.layer), key=lambda f: f.layer)
    return [line for _, members in layers for line in _layer_lines(path, list(members))]


def gap_advice(lines: list[Drawn], key: str) -> str:
    """Where the lines of one layer come nearest, in case they are pieces of one road."""
    if not 1 < len(lines) <= 30 or len({line.name for line in lines}) > 1:
        return ""
    ends = [line.side(key).points[[0, -1]] for line in lines]
    gap, end = narrowest_gap(ends, metres_per_unit(np.concatenate(ends), lines[0].reference))
    if gap < 0.05:
        return f" They branch at {spot(end)}."
    return (
        f" If they are pieces of one road, close the gaps: the least is {gap:,.2f} m, at {spot(end)}. "
        f"hao bridges up to {WIDEST_GAP:g} m where the line runs straight on."
    )
