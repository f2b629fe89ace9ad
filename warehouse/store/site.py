"""A site's no-go areas, land and crossings in Parquet, named by their content."""

from dataclasses import fields

import pyarrow as pa
import shapely

from hao_core.site.features import Feature, Site
from warehouse.store.keys import key_of
from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import Tables, Workspace


def store_site(workspace: Workspace, site: Site) -> dict[str, str]:
    """Returns the key of each kind of feature that the site has."""
    keys = {}
    for kind in (field.name for field in fields(site)):
        if rows := [(f.name, f.price, f.shape.wkb) for f in getattr(site, kind)]:
            keys[kind] = key_of([(name, price, shape.hex()) for name, price, shape in rows])
            table = pa.table(list(zip(*rows, strict=True)), schema=SCHEMAS["site_features"])
            workspace.ensure("site_features", keys[kind], table.slice)
    return keys


def load_site(workspace: Tables, keys: dict[str, str]) -> Site:
    def features(key: str) -> tuple[Feature, ...]:
        rows = workspace.read("site_features", key).to_pylist()
        return tuple(Feature(row["name"], shapely.from_wkb(row["shape"]), row["price"]) for row in rows)

    return Site(**{kind: features(key) for kind, key in keys.items()})
