"""The corridor's ground in Parquet, named by its content."""

import hashlib
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from hao_core.terrain import Terrain
from hao_core.terrain.grid import TILE, Grid
from hao_core.terrain.layered import Layered
from hao_core.terrain.tin import Tin
from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import Tables, Workspace

Reference = dict[str, Any]


def _digest(*arrays: Any) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        # NaNs come with different bits.
        digest.update(repr(array.shape).encode() + np.nan_to_num(array, nan=-1e30).tobytes())
    return digest.hexdigest()[:32]


def _tiles(grid: Grid) -> pa.Table:
    ends = np.arange(len(grid.tiles) + 1, dtype=np.int32) * (TILE + 1) ** 2
    columns = [*grid.positions.T, pa.ListArray.from_arrays(ends, grid.tiles.ravel())]
    return pa.table(columns, schema=SCHEMAS["grid_tiles"])


def store_ground(workspace: Workspace, terrain: Terrain) -> Reference:
    """Returns what `load_ground` needs, as JSON."""
    if isinstance(terrain, Layered):
        return {"layers": [store_ground(workspace, layer) for layer in terrain.layers]}
    if isinstance(terrain, Grid):
        key = _digest(terrain.tiles, terrain.positions)
        workspace.ensure("grid_tiles", key, partial(_tiles, terrain))
        return {"grid": key, "affine": terrain.affine.tolist()}
    if isinstance(terrain, Tin):
        key = _digest(terrain.vertices, terrain.faces)
        for table, rows in (("tin_vertices", terrain.vertices), ("tin_faces", terrain.faces)):
            workspace.ensure(table, key, partial(pa.table, list(rows.T), schema=SCHEMAS[table]))
        return {"tin": key}
    raise TypeError(f"a {type(terrain).__name__} cannot be stored")


def load_ground(workspace: Tables, reference: Reference) -> Terrain:
    if "layers" in reference:
        return Layered([load_ground(workspace, layer) for layer in reference["layers"]])
    if "grid" in reference:
        rows = workspace.read("grid_tiles", reference["grid"])
        tiles = np.array(rows["elevations"].combine_chunks().flatten()).reshape(-1, TILE + 1, TILE + 1)
        return Grid(tiles, np.column_stack([rows["tile_row"], rows["tile_column"]]), reference["affine"])
    vertices, faces = (
        workspace.read(table, reference["tin"]).columns for table in ("tin_vertices", "tin_faces")
    )
    return Tin(np.column_stack(vertices), np.column_stack(faces))
