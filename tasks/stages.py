"""The stages before and after the search. They pass references, never the ground itself."""

from pathlib import Path

from prefect import task
from prefect.cache_policies import NO_CACHE

from warehouse.readers.inputs import Inputs, read_inputs
from warehouse.store.ingested import Ingested, ingest
from warehouse.store.runs import Run, store_run
from warehouse.store.workspace import Workspace
from warehouse.writers.outputs import write_outputs


@task(cache_policy=NO_CACHE, persist_result=False)
def ingest_study(study: Path, workspace: Path, inputs: Inputs | None) -> Ingested:
    """`inputs` saves reading the files again where the caller has just checked them."""
    inputs = inputs or read_inputs(study)
    return ingest(Workspace.open(workspace), inputs)


@task(cache_policy=NO_CACHE, persist_result=False)
def publish(workspace: Workspace, run: Run, out: Path) -> list[Path]:
    store_run(workspace, run)
    return write_outputs(workspace, run.id, out)
