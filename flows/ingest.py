"""From survey and baseline to Parquet."""

from pathlib import Path
from typing import Any

from prefect import flow

from flows.caller import CALLER
from tasks.stages import ingest_study
from warehouse.store.ingested import Ingested


@flow(name="hao-ingest", persist_result=False)
def ingest_flow(study: Path, workspace: Path, overrides: dict[str, Any] | None = None) -> Ingested:
    """Read a study's files, and write the corridor's ground and stations to the workspace."""
    return CALLER.get().source or ingest_study(study, workspace, overrides)
