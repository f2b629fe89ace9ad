"""The checks that come before anything is started or written, so that bad input fails at once."""

import sys
from pathlib import Path

from flows.cli.progress import ProgressBar
from flows.folders import results_folder
from warehouse.files.atomic import check_writable
from warehouse.ingest.inputs import Inputs, read_inputs
from warehouse.runs.overwriting import check_spares_inputs, open_elsewhere
from warehouse.store.workspace import default_workspace


def preflight(
    study: Path, workspace: Path | None, out: Path | None, bar: ProgressBar
) -> tuple[Inputs, Path, Path]:
    """The inputs, and the absolute paths of the workspace and the output folder."""
    inputs = read_inputs(study, progress=bar.show_reading)
    workspace = (workspace or default_workspace()).resolve()
    out = (out or results_folder(workspace, inputs.name)).resolve()
    for folder in (workspace, out):
        check_writable(folder)
    check_spares_inputs(out, inputs.files.values())
    for path in open_elsewhere(out):
        print(f"{path} is open in another program. Close it, or it cannot be replaced.", file=sys.stderr)
    return inputs, workspace, out
