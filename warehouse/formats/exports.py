"""The files that a run exports. Commands read this list at start-up, so it imports no writer."""

import importlib
import pkgutil
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from warehouse.delivery.delivery import Delivery


@dataclass(frozen=True)
class Export:
    """`writer` is "module:function", of a function that takes a Delivery and the path to write.

    `contents` is shown in the report. The export is skipped if its `library` is not installed.
    `leftovers` are files that other programs leave beside it, which go when it is replaced.
    """

    name: str
    contents: str
    writer: str
    library: str | None = None
    needs_crs: bool = False
    leftovers: tuple[str, ...] = ()

    def missing_library(self) -> str | None:
        try:
            if self.library:
                importlib.import_module(self.library)
        except ImportError:
            return f"it needs another package: pip install {self.library}"
        return None

    def write(self, delivery: "Delivery", folder: Path) -> None:
        pkgutil.resolve_name(self.writer)(delivery, folder / self.name)


EXPORTS = [
    Export("design.png", "Plan and profile in one picture", "warehouse.formats.picture:write_picture"),
    Export(
        "alignment.xml", "LandXML 1.2: plan and profile", "warehouse.formats.landxml.writing:write_landxml"
    ),
    Export("alignment.dxf", "CAD plan with true arcs", "warehouse.formats.dxf.writing:write_dxf", "ezdxf"),
    Export("alignment.ifc", "IFC 4.3 alignment", "warehouse.formats.ifc:write_ifc", "ifcopenshell"),
    Export(
        "alignment.gpkg",
        "GeoPackage: lines, points, corridor and limits",
        "warehouse.formats.gis.writing:write_geopackage",
        # SQLite would replay an earlier GeoPackage's journal into the new one.
        leftovers=("alignment.gpkg-wal", "alignment.gpkg-shm", "alignment.gpkg-journal"),
    ),
    Export(
        "alignment.geojson",
        "The same in WGS84",
        "warehouse.formats.geojson.writing:write_geojson",
        needs_crs=True,
    ),
    Export(
        "finished-surface.xml",
        "LandXML 1.2: the surface as triangles, and cross-sections",
        "warehouse.formats.landxml.surface_writing:write_surface",
    ),
    Export(
        "finished-surface.dxf", "The surface as 3D faces", "warehouse.formats.dxf.faces:write_faces", "ezdxf"
    ),
    Export(
        "finished-surface.tif",
        "The surface as a GeoTIFF",
        "warehouse.formats.geotiff:write_geotiff",
        leftovers=("finished-surface.tif.aux.xml", "finished-surface.tif.ovr"),
    ),
    Export(
        "alignment-sheets.pdf",
        "A3 sheets to scale: plan and profile, and cross-sections",
        "warehouse.formats.sheets.writing:write_sheets",
    ),
    Export(
        "setting-out.csv",
        "Centreline and slope stakes",
        "warehouse.formats.site_tables.writing:write_setting_out",
    ),
    Export("quantities.csv", "Volumes by station", "warehouse.formats.site_tables.writing:write_quantities"),
    Export("haul.csv", "The haul plan", "warehouse.formats.site_tables.writing:write_haul"),
    Export(
        "structures.csv",
        "Bridges, tunnels and culverts",
        "warehouse.formats.site_tables.writing:write_structures",
    ),
    Export("bill.csv", "Quantity and cost by item", "warehouse.formats.site_tables.writing:write_bill"),
]
