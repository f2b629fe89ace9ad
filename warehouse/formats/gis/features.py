"""The features of GeoPackages and shapefiles."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import shapely

from hao_core.errors import InputError
from warehouse.common.journal import Journal, listed
from warehouse.crs.reference import Reference, parse_crs
from warehouse.files import limits
from warehouse.files.code_pages import spelt_as
from warehouse.formats.gis.layers import MapLayer, opened_layers
from warehouse.lines.features import MapFeature, features_of_mapping
from warehouse.surveys.map_layers import ShapeLayer

_MOST_FEATURES = 500_000
_MOST_GROUND_FEATURES = 5_000_000


def read_gis(path: Path, name: str | None, key: str, journal: Journal, with_points: bool) -> list[MapFeature]:
    """Only the layer `name` is read, if the file has one."""
    with opened_layers(path) as found:
        layers = [layer for layer in found if with_points or "Point" not in layer.shape]
        name = spelt_as(name or "", (layer.name for layer in layers))
        layers = [layer for layer in layers if layer.name.lower() == name.lower()] or layers
        counts = {layer: layer.info()["features"] for layer in layers}
        if sum(counts.values()) > _MOST_FEATURES:  # a survey's points must not crowd out the other layers
            layers = [layer for layer in layers if "Point" not in layer.shape] or layers
        count = sum(counts[layer] for layer in layers)
        journal.note(*(note for layer in layers for note in layer.notes))
        if len(layers) > 1 and count > _MOST_FEATURES:
            names = listed((layer.name for layer in layers), 30)
            raise InputError(f"{path}: is large. Set {key}.name to one of the layers {names}.")
        limits.check_count(path, count, _MOST_FEATURES, "features")
        return [feature for layer in layers for feature in _read_layer(path, layer)]


def _read_layer(path: Path, layer: MapLayer) -> list[MapFeature]:
    meta, ids, shapes, fields = layer.read(force_2d=True, return_fids=True, datetime_as_string=True)
    crs = parse_crs(meta["crs"])
    reference = Reference().on(None if crs is None or crs.name.startswith("Undefined") else crs)
    rows = zip(*(column.tolist() for column in (ids, *fields)), strict=True)
    return [
        features_of_mapping(
            path,
            layer.name,
            reference,
            {
                "geometry": shape.__geo_interface__,
                "properties": zip(("fid", *meta["fields"]), row, strict=True),
            },
        )
        for shape, row in zip(shapely.from_wkb(shapes), rows, strict=True)
        if shape is not None and not shape.is_empty
    ]


def shape_layers(path: Path, names: Sequence[str], journal: Journal) -> Iterator[ShapeLayer]:
    with opened_layers(path) as layers:
        wanted = {spelt_as(name, [layer.name for layer in layers]).casefold() for name in names}
        named = [layer for layer in layers if layer.name.casefold() in wanted]
        for layer in named if named and len(named) == len(wanted) else layers:
            limits.check_count(path, layer.info()["features"], _MOST_GROUND_FEATURES, "features in a layer")
            journal.note(*layer.notes)
            meta, _, shapes, fields = layer.read(datetime_as_string=True)
            crs = parse_crs(meta["crs"])
            reference = Reference().on(None if crs is None or crs.name.startswith("Undefined") else crs)
            columns = dict(zip(meta["fields"], fields, strict=True))
            yield ShapeLayer(layer.name, reference, shapely.from_wkb(shapes, on_invalid="ignore"), columns)
