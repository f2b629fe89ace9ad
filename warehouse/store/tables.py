"""The schema of each table."""

import pyarrow as pa

_TEXT, _REAL, _WHOLE, _FLAG = pa.string(), pa.float64(), pa.int64(), pa.bool_()


def _reals(*names: str) -> dict[str, pa.DataType]:
    return dict.fromkeys(names, _REAL)


def _list_of(**fields: pa.DataType) -> pa.DataType:
    return pa.list_(pa.struct(fields))


_SITE = pa.struct({"kind": _TEXT, "name": _TEXT} | _reals("from_station", "to_station"))

SCHEMAS: dict[str, pa.Schema] = {
    table: pa.schema(columns)
    for table, columns in {
        "grid_tiles": {"tile_row": pa.int32(), "tile_column": pa.int32(), "elevations": pa.list_(_REAL)},
        "tin_vertices": _reals("x", "y", "z"),
        "tin_faces": {"a": pa.int32(), "b": pa.int32(), "c": pa.int32()},
        "site_features": {"name": _TEXT, "price": _REAL, "shape": pa.binary(), "rules": _TEXT},
        "surveys": dict.fromkeys(("study", "problem", "role", "path", "sha256"), _TEXT),
        "problems": {"problem": _TEXT, "definition": _TEXT},
        "stations": {"problem": _TEXT}
        | _reals("station", "x", "y", "heading", "left_x", "left_y", "right_x", "right_y")
        | {"ground": pa.list_(_REAL)},
        "runs": {
            "run": _TEXT,
            "study": _TEXT,
            "variant": _TEXT,
            "finished": pa.timestamp("us"),
            "method": _TEXT,
            "seed": _WHOLE,
            "time_limit": _REAL,
            "interrupted": _FLAG,
            "same_as": _TEXT,
            "changes": pa.list_(_TEXT),
            "version": _TEXT,
            "model": _TEXT,
            "request": _TEXT,
            "problem": _TEXT,
            "inputs": _list_of(role=_TEXT, path=_TEXT, sha256=_TEXT),
        }
        | _reals("baseline_cost", "optimized_cost", "saving", "search_seconds")
        | {"evaluations": _WHOLE, "solves": _WHOLE, "cache_hits": _WHOLE, "record": _TEXT},
        "evaluations": {"problem": _TEXT, "key": _TEXT, "job": _TEXT, "step": _WHOLE, "spans": _WHOLE}
        | {"fine": _FLAG, "cost": _REAL, "feasible": _FLAG, "variables": pa.list_(pa.list_(_REAL))},
        "designs": {"run": _TEXT, "role": _TEXT}
        | _reals("cost", "length", "gap")
        | {
            "horizontal": _list_of(**_reals("x", "y", "radius", "spiral_in", "spiral_out")),
            "vertical": _list_of(**_reals("station", "elevation", "curve_length")),
            "items": _list_of(kind=_TEXT, name=_TEXT, quantity=_REAL, unit=_TEXT, cost=_REAL),
        },
        "structures": {"run": _TEXT, "role": _TEXT, "kind": _TEXT, "name": _TEXT}
        | _reals("from_station", "to_station", "length", "height", "cost"),
        "haul": {"run": _TEXT, "role": _TEXT, "origin": _SITE, "destination": _SITE, "volume": _REAL}
        | {"material": _TEXT, "haul_class": _TEXT, "distance": _REAL, "time_step": _WHOLE},
    }.items()
}
