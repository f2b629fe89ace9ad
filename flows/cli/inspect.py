"""hao inspect"""

from pathlib import Path


def inspect(file: Path, /) -> None:
    """Say what is in a survey or baseline file: its kind, names, units, CRS and extent.

    Example: `hao inspect survey.xml`

    Parameters
    ----------
    file
        A raster, LandXML, LAS, LAZ, DXF, table, GeoJSON, GeoPackage, shapefile, KML or GPX file.
    """
    from warehouse.common.journal import Journal
    from warehouse.common.progress_bar import progress_bar
    from warehouse.ingest.describing import describe

    with progress_bar() as progress:
        lines = describe(file, Journal(progress))
    print("\n".join(lines))
