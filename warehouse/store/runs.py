"""A finished run in the store."""

import uuid
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import pyarrow as pa
from pydantic import Field

from hao_core.design import Design, Record
from hao_core.result import Result
from warehouse.store.ingested import Ingested
from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import Workspace

EVALUATE = "evaluate"  # as a method: the baseline alone


def _new_id() -> str:
    return f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{uuid.uuid4().hex[:6]}"


class Run(Record):
    """All that is needed to write a run's outputs again, with its problem, and no solving."""

    id: str = Field(default_factory=_new_id)
    finished: datetime = Field(default_factory=lambda: datetime.now(UTC))
    version: str = Field(default_factory=lambda: version("hao"))
    source: Ingested
    method: str
    seed: int = 0
    time_limit: float | None = None
    result: Result

    @property
    def designs(self) -> dict[str, Design]:
        """By role: baseline, optimized, alternative 1 and so on."""
        result = self.result
        roles = {"baseline": result.baseline, "optimized": result.optimized}
        roles |= {f"alternative {rank}": design for rank, design in enumerate(result.alternatives, 1)}
        return {role: design for role, design in roles.items() if design is not None}


def store_run(workspace: Workspace, run: Run) -> None:
    result = run.result
    designs: list[dict[str, Any]] = [
        {"run": run.id, "role": role} | design.model_dump() for role, design in run.designs.items()
    ]
    haul = [{"run": run.id, "role": design["role"]} | move for design in designs for move in design["haul"]]
    summary = (
        run.model_dump(include={"finished", "method", "seed", "version"})
        | run.source.model_dump(include={"study", "problem", "inputs"})
        | result.run.model_dump()
        | {f"{role}_cost": design.cost for role, design in run.designs.items()}
        | {"run": run.id, "saving": result.saving, "record": run.model_dump_json()}
    )
    # The row in runs goes last: a run that is listed is whole.
    for table, rows in (("designs", designs), ("haul", haul), ("runs", [summary])):
        workspace.write(table, run.id, pa.Table.from_pylist(rows, SCHEMAS[table]))


def load_run(workspace: Workspace, run_id: str) -> Run:
    return Run.model_validate_json(workspace.read("runs", run_id)["record"][0].as_py())
