"""A site's areas and lines in Parquet, named by their content."""

import json
from dataclasses import fields
from typing import Any

import pyarrow as pa
import shapely

from hao_core.site.features import Feature, Site
from warehouse.store.keys import key_of
from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import Tables, Workspace


def _rules(feature: Feature) -> str | None:
    """The keyword arguments that differ from their defaults, as JSON."""
    blank, names = Feature("", None), [field.name for field in fields(feature) if field.kw_only]
    given = {name: getattr(feature, name) for name in names if getattr(feature, name) != getattr(blank, name)}
    return json.dumps(given) if given else None


def _feature(row: dict[str, Any]) -> Feature:
    rules = json.loads(row.get("rules") or "{}")  # older files lack the column
    rules["passed_by"] = tuple(rules.get("passed_by", ()))
    return Feature(row["name"], shapely.from_wkb(row["shape"]), row["price"], **rules)


def store_site(workspace: Workspace, site: Site) -> dict[str, str]:
    """Returns the key of each kind of feature that the site has."""
    keys = {}
    for kind in (field.name for field in fields(site)):
        if rows := [(f.name, f.price, f.shape.wkb, _rules(f)) for f in getattr(site, kind)]:
            keys[kind] = key_of(
                [(name, price, shape.hex() + (rules or "")) for name, price, shape, rules in rows]
            )
            table = pa.table(list(zip(*rows, strict=True)), schema=SCHEMAS["site_features"])
            workspace.ensure("site_features", keys[kind], table.slice)
    return keys


def load_site(workspace: Tables, keys: dict[str, str]) -> Site:
    def features(key: str) -> tuple[Feature, ...]:
        return tuple(map(_feature, workspace.read("site_features", key).to_pylist()))

    return Site(**{kind: features(key) for kind, key in keys.items()})
