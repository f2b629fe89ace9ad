"""GeoPackages and shapefiles."""

import sqlite3
import warnings
from contextlib import closing
from pathlib import Path

import pyogrio
import shapely

from hao_core.errors import InputError
from warehouse.readers import limits
from warehouse.readers.finding import companions_of
from warehouse.readers.journal import listed
from warehouse.readers.kinds import Kind
from warehouse.readers.lines.features import Feature
from warehouse.readers.lines.geojson import features_of_mapping
from warehouse.readers.places.reference import Reference, parse_crs
from warehouse.readers.text import first_bytes
from warehouse.readers.unfinished import cut_short

_MOST_FEATURES = 500_000


def _check_whole(path: Path, kind: Kind) -> None:
    if kind is Kind.SHAPEFILE:
        if 2 * int.from_bytes(first_bytes(path, 28)[24:], "big") > path.stat().st_size:
            raise cut_short(path, "it is shorter than its header says")
        if not any(other.suffix.lower() == ".shx" for other in companions_of(path)):
            raise InputError(f"{path}: has no .shx beside it. Copy all the files of the shapefile.")
        return
    with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro&immutable=1", uri=True)) as database:
        # A virtual table can stand for another file, or for an address.
        found = database.execute("SELECT name FROM sqlite_master WHERE sql LIKE '%USING%Virtual%'").fetchone()
    if found:
        raise InputError(f'{path}: its table "{found[0]}" points to other data. Export a plain GeoPackage.')


def read_gis(path: Path, kind: Kind, name: str | None, key: str) -> list[Feature]:
    """Only the layer `name` is read, if the file has one."""
    try:
        _check_whole(path, kind)
        with warnings.catch_warnings(action="ignore"):
            source = str(path.absolute())
            layers = [
                str(layer)
                for layer, shape in pyogrio.list_layers(source)
                if "Point" not in (shape or "Point")
            ]
            layers = [layer for layer in layers if layer.lower() == (name or "").lower()] or layers
            count = sum(pyogrio.read_info(source, layer=layer)["features"] for layer in layers)
            if len(layers) > 1 and count > _MOST_FEATURES:
                raise InputError(
                    f"{path}: is large. Set {key}.name to one of the layers {listed(layers, 30)}."
                )
            limits.check_count(path, count, _MOST_FEATURES, "features")
            return [feature for layer in layers for feature in _read_layer(path, layer)]
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, sqlite3.Error) as error:
        raise cut_short(path, str(error)) from error
    except (shapely.errors.ShapelyError, UnicodeError) as error:
        raise InputError(f"{path}: has a feature that cannot be read ({error}). Export it again.") from error


def _read_layer(path: Path, layer: str) -> list[Feature]:
    meta, ids, shapes, fields = pyogrio.raw.read(
        str(path.absolute()), layer=layer, force_2d=True, return_fids=True, datetime_as_string=True
    )
    crs = parse_crs(meta["crs"])
    reference = Reference().on(None if crs is None or crs.name.startswith("Undefined") else crs)
    rows = zip(*(column.tolist() for column in (ids, *fields)), strict=True)
    return [
        features_of_mapping(
            path,
            layer,
            reference,
            {
                "geometry": shape.__geo_interface__,
                "properties": zip(("fid", *meta["fields"]), row, strict=True),
            },
        )
        for shape, row in zip(shapely.from_wkb(shapes), rows, strict=True)
        if shape is not None and not shape.is_empty
    ]
