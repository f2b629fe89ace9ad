"""Writes a run's output folder from the store alone."""

import hashlib
import sys
from contextlib import suppress
from pathlib import Path

from hao_core.errors import InputError
from warehouse.delivery.delivery import Delivery
from warehouse.files.staging import replacing_all
from warehouse.formats.design_json import write_design_json
from warehouse.formats.exports import EXPORTS
from warehouse.report.page import write_report
from warehouse.runs.output_cache import DESIGN
from warehouse.runs.overwriting import REPORT, check_spares_inputs, result_names
from warehouse.store.problems import load_problem
from warehouse.store.runs import Run, load_run
from warehouse.store.workspace import Workspace


def _inputs(run: Run, folder: Path) -> list[Path]:
    """Where the run's inputs are now. One that has left its place may have been moved into `folder`."""
    paths = [Path(file.path) for file in run.source.inputs]
    moved = {file.sha256 for file in run.source.inputs if not Path(file.path).exists()}
    for path in (folder / name for name in result_names() if moved):
        with suppress(OSError), path.open("rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() in moved:
                paths.append(path)
    return paths


def with_option(run: Run, option: int) -> Run:
    """The run with another of its roads as the optimized one. They count from 1, the cheapest."""
    roads = [*filter(None, [run.result.optimized]), *run.result.alternatives]
    if option == 1:
        return run
    if not 1 <= option <= len(roads):
        raise InputError(
            f"run {run.id} has no option {option}. Give --option from 1 to {max(len(roads), 1)}."
        )
    note = f"These files hold option {option} in the place of the optimized road. It is not the cheapest."
    changes = {
        "optimized": roads.pop(option - 1),
        "alternatives": tuple(roads),
        "notes": (note, *run.result.notes),
    }
    return run.model_copy(update={"result": run.result.model_copy(update=changes), "option": option})


def write_outputs(workspace: Workspace, run_id: str, folder: Path, option: int = 1) -> list[Path]:
    """Returns the files, with the one to open first at the front."""
    run = with_option(load_run(workspace, run_id), option)
    check_spares_inputs(folder, _inputs(run, folder))
    delivery = Delivery(run, load_problem(workspace, run.source.problem))
    written, skipped = {DESIGN: "The whole result, in metres"}, {}
    with replacing_all(folder, result_names()) as scratch:
        write_design_json(run, scratch / DESIGN)
        for export in EXPORTS:
            if reason := export.missing_library():
                skipped[export.name] = reason
                print(f"{export.name} is not written: {reason}", file=sys.stderr)
            elif export.needs_crs and delivery.grid.crs is None:
                skipped[export.name] = (
                    f"no input names a CRS; set {'terrain' if delivery.route else 'baseline'}.crs"
                )
            else:
                export.write(delivery, scratch)
                written[export.name] = export.contents
        write_report(delivery, written, skipped, scratch / REPORT)
    return [folder / name for name in (REPORT, *written)]
