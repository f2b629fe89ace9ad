"""Keeps GDAL on its own database of coordinate systems, whatever another program has set."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import rasterio
from rasterio._env import PROJDataFinder, set_proj_data_search_path

from hao_core.errors import InputError


@contextmanager
def gdal_environment(**settings: object) -> Iterator[None]:
    """rasterio obeys PROJ_DATA and PROJ_LIB, and with a database of another version it drops the CRS.

    The variables are left as they are, since a program that the caller starts may need them.
    """
    with rasterio.Env(**settings):
        if name := next((name for name in ("PROJ_DATA", "PROJ_LIB") if name in os.environ), None):
            if own := PROJDataFinder().search_wheel():
                set_proj_data_search_path(own)
            try:
                rasterio.crs.CRS.from_epsg(4326)
            except rasterio.errors.CRSError as error:
                raise InputError(
                    f"{name} is set to {os.environ[name]}, which holds no proj.db that GDAL can use, so a "
                    f"raster would lose its CRS. Unset {name}."
                ) from error
        yield
