"""Writes a run's output folder from the store alone."""

import hashlib
import importlib
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from warehouse.delivery.delivery import Delivery
from warehouse.files.staging import replacing_all
from warehouse.formats.design_json import write_design_json
from warehouse.report.page import write_report
from warehouse.runs.overwriting import RESULT_NAMES, check_spares_inputs
from warehouse.store.problems import load_problem
from warehouse.store.runs import Run, load_run
from warehouse.store.workspace import Workspace

_REPORT, _DESIGN = "report.html", "design.json"


@dataclass(frozen=True)
class _Export:
    """`writer` is a module of this package and its function, imported only if the file can be written."""

    name: str
    holds: str
    writer: str
    library: str | None = None
    needs_crs: bool = False

    def missing_library(self) -> str | None:
        try:
            if self.library:
                importlib.import_module(self.library)
        except ImportError:
            return f"it needs another package: pip install {self.library}"
        return None

    def write(self, delivery: Delivery, folder: Path) -> None:
        module, name = self.writer.rsplit(".", 1)
        writer: Callable[[Delivery, Path], None] = getattr(
            importlib.import_module(f"warehouse.formats.{module}"), name
        )
        writer(delivery, folder / self.name)


_EXPORTS = (
    _Export("design.png", "Plan and profile in one picture", "picture.write_picture"),
    _Export("alignment.xml", "LandXML 1.2: plan and profile", "landxml.writing.write_landxml"),
    _Export("alignment.dxf", "CAD plan with true arcs", "dxf.writing.write_dxf", "ezdxf"),
    _Export("alignment.ifc", "IFC 4.3 alignment", "ifc.write_ifc", "ifcopenshell"),
    _Export(
        "alignment.gpkg", "GeoPackage: lines, points, corridor and limits", "gis.writing.write_geopackage"
    ),
    _Export("alignment.geojson", "The same in WGS84", "gis.writing.write_geojson", needs_crs=True),
    _Export("setting-out.csv", "Centreline and slope stakes", "site_tables.writing.write_setting_out"),
    _Export("quantities.csv", "Volumes by station", "site_tables.writing.write_quantities"),
    _Export("haul.csv", "The haul plan", "site_tables.writing.write_haul"),
    _Export("bill.csv", "Quantity and cost by item", "site_tables.writing.write_bill"),
)


def _inputs(run: Run, folder: Path) -> list[Path]:
    """Where the run's inputs are now. One that has left its place may have been moved into `folder`."""
    paths = [Path(file.path) for file in run.source.inputs]
    moved = {file.sha256 for file in run.source.inputs if not Path(file.path).exists()}
    for path in (folder / name for name in RESULT_NAMES if moved):
        with suppress(OSError), path.open("rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() in moved:
                paths.append(path)
    return paths


def write_outputs(workspace: Workspace, run_id: str, folder: Path) -> list[Path]:
    """Returns the files, with the one to open first at the front."""
    run = load_run(workspace, run_id)
    check_spares_inputs(folder, _inputs(run, folder))
    delivery = Delivery(run, load_problem(workspace, run.source.problem))
    written, skipped = {_DESIGN: "The whole result, in metres"}, {}
    with replacing_all(folder, RESULT_NAMES) as scratch:
        write_design_json(run, scratch / _DESIGN)
        for export in _EXPORTS:
            if reason := export.missing_library():
                skipped[export.name] = reason
                print(f"{export.name} is not written: {reason}", file=sys.stderr)
            elif export.needs_crs and delivery.grid.crs is None:
                skipped[export.name] = "no input names a CRS; set baseline.crs"
            else:
                export.write(delivery, scratch)
                written[export.name] = export.holds
        write_report(delivery, written, skipped, scratch / _REPORT)
    return [folder / name for name in (_REPORT, *written)]
