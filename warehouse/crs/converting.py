"""Moves coordinates from one reference to another, with only the datum data that is installed."""

from functools import lru_cache

import numpy as np
import pyproj
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.crs.reference import Reference, unit_of

_TRUE_TO_SCALE = 0.005  # national grids keep within this; Web Mercator is far out


@lru_cache(maxsize=32)
def _transformer(source: CRS, target: CRS) -> Transformer:
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        return Transformer.from_crs(source, target, always_xy=True)
    except ProjError as error:
        raise InputError(
            f'there is no way from the CRS "{source.name}" to "{target.name}". '
            "Set terrain.crs or baseline.crs."
        ) from error


def _unit(reference: Reference) -> float:
    return 1.0 if reference.in_degrees else reference.unit or 1.0


def rescale(points: Floats, source: Reference, target: Reference) -> Floats:
    """As `convert`, between references on one map grid."""
    scaled: Floats = points * (_unit(source) / _unit(target))
    return scaled[:, ::-1] if source.swapped != target.swapped else scaled


def convert(points: Floats, source: Reference, target: Reference) -> Floats:
    """(n, 2) points. Those that the target cannot hold come back infinite."""
    if source.crs is None or target.crs is None or source.crs == target.crs:
        return rescale(points, source, target)
    x, y = rescale(points, source, Reference(unit=unit_of(source.crs))).T
    # Lists for a lone point, which pyproj would otherwise take for a scalar.
    moved = _transformer(source.crs, target.crs).transform(*((x, y) if len(x) > 1 else (list(x), list(y))))
    return rescale(np.column_stack(moved), Reference(unit=unit_of(target.crs)), target)


def on_one_grid(source: Reference, work: Reference, near: Floats) -> bool:
    """Whether only units and axis order differ. Two files often spell one CRS in two ways."""
    if source.in_degrees:
        return False
    return bool(np.allclose(convert(near, work, source), rescale(near, work, source), rtol=0, atol=1e-3))


def datum_error(source: Reference, work: Reference, near: Floats) -> float | None:
    """How far out the change of datum may be, in metres; None where PROJ only guesses it."""
    assert source.crs is not None and work.crs is not None
    convert(near, work, source)
    transformer = _transformer(work.crs, source.crs)
    try:
        accuracy = transformer.get_last_used_operation().accuracy
    except ProjError:
        accuracy = transformer.accuracy
    return None if accuracy < 0 else float(accuracy)


def working_reference(baseline: Reference, terrain: Reference, near: Floats) -> Reference:
    """Metres on the baseline's grid; failing that the terrain's, or else the UTM zone of the road."""
    if baseline.crs is None:
        return Reference(unit=1.0, height_unit=1.0)
    degrees = Reference(baseline.crs.geodetic_crs)
    spot = convert(near[:1], baseline, degrees)
    if not (np.isfinite(spot).all() and abs(spot[0, 1]) <= 90):
        raise InputError(
            f'its first point ({near[0, 0]:.2f}, {near[0, 1]:.2f}) is not on "{baseline.crs.name}". '
            "Check baseline.crs, baseline.units and baseline.axis_order."
        )
    for crs in (baseline.crs, terrain.crs):
        if crs is not None and crs.is_projected and _is_true_to_scale(crs, spot, degrees):
            return Reference(crs, 1.0, 1.0)
    longitude, latitude = convert(spot, degrees, Reference(CRS.from_epsg(4326)))[0]
    zone = int((longitude + 180) // 6) % 60 + 1
    return Reference(CRS.from_epsg((32600 if latitude >= 0 else 32700) + zone), 1.0, 1.0)


def _is_true_to_scale(crs: CRS, spot: Floats, degrees: Reference) -> bool:
    grid, wgs84 = Reference(crs, 1.0), Reference(CRS.from_epsg(4326))
    steps = convert(spot, degrees, grid) + np.array([[0, 0], [100, 0], [0, 100]])
    longitude, latitude = convert(steps, grid, wgs84).T
    runs = pyproj.Geod(ellps="WGS84").inv(longitude[[0, 0]], latitude[[0, 0]], longitude[1:], latitude[1:])[2]
    return bool((np.abs(runs / 100 - 1) < _TRUE_TO_SCALE).all())
