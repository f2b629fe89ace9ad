"""Writes a run's output folder from the store alone."""

import re
from pathlib import Path

from warehouse.atomic import replacing
from warehouse.store.problems import load_problem
from warehouse.store.runs import load_run
from warehouse.store.workspace import Workspace
from warehouse.writers.design_json import write_design_json
from warehouse.writers.picture import write_picture


def default_folder(workspace: Path, study: str) -> Path:
    """A study's name is any text. The prefix keeps clear of the names that Windows reserves."""
    return workspace / "results" / ("study-" + re.sub(r"[^\w-]+", "-", study).strip("-")[:60])


def write_outputs(workspace: Workspace, run_id: str, folder: Path) -> list[Path]:
    """Returns the files, with the one to open first at the front."""
    run = load_run(workspace, run_id)
    problem = load_problem(workspace, run.source.problem)
    picture, design = folder / "design.png", folder / "design.json"
    with replacing(picture) as picture_scratch, replacing(design) as design_scratch:
        write_picture(run, problem, picture_scratch)
        write_design_json(run, design_scratch)
    return [picture, design]
