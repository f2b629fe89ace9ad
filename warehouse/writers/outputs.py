"""Writes a run's output folder from the store alone."""

import importlib
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from hao_core.errors import InputError
from warehouse.report.page import write_report
from warehouse.store.problems import load_problem
from warehouse.store.runs import Run, load_run
from warehouse.store.workspace import Workspace
from warehouse.writers.delivery import Delivery
from warehouse.writers.design_json import write_design_json
from warehouse.writers.staging import replacing_all

_REPORT, _DESIGN = "report.html", "design.json"
# SQLite would replay an earlier GeoPackage's journal into the new one.
_JOURNALS = ("alignment.gpkg-wal", "alignment.gpkg-shm", "alignment.gpkg-journal")


@dataclass(frozen=True)
class _Export:
    """`writer` is a module of this package and its function, imported only if the file can be written."""

    name: str
    holds: str
    writer: str
    library: str | None = None
    extra: str | None = None
    needs_crs: bool = False

    def missing_extra(self) -> str | None:
        try:
            if self.library:
                importlib.import_module(self.library)
        except ImportError:
            return f'it needs the {self.extra} extra: pip install "hao[{self.extra}]"'
        return None

    def write(self, delivery: Delivery, folder: Path) -> None:
        module, name = self.writer.split(".")
        writer: Callable[[Delivery, Path], None] = getattr(
            importlib.import_module(f"{__package__}.{module}"), name
        )
        writer(delivery, folder / self.name)


_EXPORTS = (
    _Export("design.png", "Plan and profile in one picture", "picture.write_picture"),
    _Export("alignment.xml", "LandXML 1.2: plan and profile", "landxml.write_landxml"),
    _Export("alignment.dxf", "CAD plan with true arcs", "dxf.write_dxf", "ezdxf", "cad"),
    _Export("alignment.ifc", "IFC 4.3 alignment", "ifc.write_ifc", "ifcopenshell", "ifc"),
    _Export("alignment.gpkg", "GeoPackage: lines, points, corridor and limits", "gis.write_geopackage"),
    _Export("alignment.geojson", "The same in WGS84", "gis.write_geojson", needs_crs=True),
    _Export("setting-out.csv", "Centreline and slope stakes", "csv_tables.write_setting_out"),
    _Export("quantities.csv", "Volumes by station", "csv_tables.write_quantities"),
    _Export("haul.csv", "The haul plan", "csv_tables.write_haul"),
    _Export("bill.csv", "Quantity and cost by item", "csv_tables.write_bill"),
)
_NAMES = (_DESIGN, _REPORT, *(export.name for export in _EXPORTS), *_JOURNALS)


def default_folder(workspace: Path, study: str) -> Path:
    """A study's name is any text. The prefix keeps clear of the names that Windows reserves."""
    return workspace / "results" / ("study-" + re.sub(r"[^\w-]+", "-", study).strip("-")[:60])


def _check_spares_inputs(run: Run, folder: Path) -> None:
    """An earlier run's export may well be this run's baseline."""
    inputs = {Path(file.path) for file in run.source.inputs}
    for name in _NAMES:
        if folder.resolve() / name in inputs:
            raise InputError(
                f"{folder / name}: is an input of this run, and the results would replace it. "
                f"Write them to another folder: hao report {run.id} --out FOLDER"
            )


def write_outputs(workspace: Workspace, run_id: str, folder: Path) -> list[Path]:
    """Returns the files, with the one to open first at the front."""
    run = load_run(workspace, run_id)
    _check_spares_inputs(run, folder)
    delivery = Delivery(run, load_problem(workspace, run.source.problem))
    written, skipped = {_DESIGN: "The whole result, in metres"}, {}
    with replacing_all(folder, _NAMES) as scratch:
        write_design_json(run, scratch / _DESIGN)
        for export in _EXPORTS:
            if reason := export.missing_extra():
                skipped[export.name] = reason
                print(f"{export.name} is not written: {reason}", file=sys.stderr)
            elif export.needs_crs and delivery.grid.crs is None:
                skipped[export.name] = "no input names a CRS; set baseline.crs"
            else:
                export.write(delivery, scratch)
                written[export.name] = export.holds
        write_report(delivery, written, skipped, scratch / _REPORT)
    return [folder / name for name in (_REPORT, *written)]
