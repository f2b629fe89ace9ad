"""From survey and baseline to Parquet."""

from pathlib import Path

from prefect import flow
from prefect.utilities.annotations import opaque

from flows.caller import CALLER
from tasks.stages import ingest_study
from warehouse.store.ingested import Ingested


@flow(name="hao-ingest", persist_result=False)
def ingest_flow(study: Path, workspace: Path) -> Ingested:
    """Read a study's files, and write the corridor's ground and stations to the workspace."""
    return ingest_study(study, workspace, opaque(CALLER.get().inputs))  # type: ignore[call-overload,no-any-return]
