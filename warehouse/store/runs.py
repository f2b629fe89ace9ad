"""A finished run in the store."""

import uuid
from datetime import UTC, datetime
from functools import partial
from importlib.metadata import version
from typing import Any

import pyarrow as pa
from pydantic import Field

from hao_core.errors import InputError
from hao_core.results.design import Bill, Design, Record
from hao_core.results.result import Result
from hao_core.search.candidate import Variables
from warehouse.store.ingested import Ingested
from warehouse.store.keys import key_of, model_key
from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import DamagedFileError, Workspace

EVALUATE = "evaluate"  # as a method: the baseline alone


def _new_id() -> str:
    """Ids sort by time, to the millisecond."""
    now = datetime.now(UTC)
    return f"{now:%Y%m%d-%H%M%S}-{now.microsecond // 1000:03d}{uuid.uuid4().hex[:5]}"


class Request(Record):
    """What a run was asked for."""

    source: Ingested
    method: str
    seed: int = 0
    time_limit: float | None = None
    model: str = Field(default_factory=model_key)

    @property
    def key(self) -> str:
        """Requests with one key have one answer. Names, paths and dates are no part of it."""
        asked = self.source.model_dump(mode="json", include={"problem", "search", "drawn_profile"})
        return key_of(asked, self.method, self.seed, self.time_limit, self.model)


class Change(Record):
    """How a run differs from the study's run before it. `moved` is the most that the line did, in metres."""

    since: str
    causes: tuple[str, ...]
    cost_before: float
    moved: float
    sentences: tuple[str, ...]


class Run(Request):
    """All that is needed to write a run's outputs again, with its problem, and no solving.

    `earlier` are the plans that the search restarted from. `same_as` is the run that found these designs,
    where this one only looked them up. `jobs` counts those that the search took. `option` is the
    number of the road that stands as the optimized one, and is never stored.
    """

    id: str = Field(default_factory=_new_id)
    finished: datetime = Field(default_factory=lambda: datetime.now(UTC))
    version: str = Field(default_factory=lambda: version("hao"))
    result: Result
    earlier: tuple[Variables, ...] = ()
    jobs: int = 0
    same_as: str | None = None
    interrupted: bool = False
    change: Change | None = None
    option: int = Field(default=1, exclude=True)

    @property
    def is_repeat(self) -> bool:
        """Whether this is a stored run given again as it was, because nothing has changed."""
        return self.same_as == self.id

    @property
    def designs(self) -> dict[str, Design]:
        """By role: baseline, optimized, alternative 1 and so on."""
        result = self.result
        roles = {"baseline": result.baseline, "optimized": result.optimized}
        roles |= {f"alternative {rank}": design for rank, design in enumerate(result.alternatives, 1)}
        return {role: design for role, design in roles.items() if design is not None}

    @property
    def compared_bills(self) -> dict[str, Bill]:
        """By their headings in a table of costs."""
        result = self.result
        bills = {"As drawn": result.as_drawn, "Baseline": result.baseline, "Optimized": result.optimized}
        return {heading: bill for heading, bill in bills.items() if bill is not None}

    @property
    def option_roles(self) -> dict[str, str]:
        """The role of each road that was found, by its name: Option 1 is the best."""
        roles = [role for role in self.designs if role != "baseline"]
        roles = roles[1 : self.option] + roles[:1] + roles[self.option :]
        return {f"Option {number}": role for number, role in enumerate(roles, 1)}


def store_run(workspace: Workspace, run: Run) -> None:
    result = run.result
    designs: list[dict[str, Any]] = [
        {"run": run.id, "role": role} | design.model_dump() for role, design in run.designs.items()
    ]
    haul, structures = (
        [{"run": run.id, "role": design["role"]} | row for design in designs for row in design[table]]
        for table in ("haul", "structures")
    )
    summary = (
        run.model_dump(exclude={"source", "result"})
        | run.source.model_dump(include={"study", "variant", "problem", "inputs"})
        | result.run.model_dump()
        | {f"{role}_cost": design.cost for role, design in run.designs.items()}
        | {"run": run.id, "request": run.key, "changes": run.change.causes if run.change else ()}
        | {"saving": result.saving, "record": run.model_dump_json()}
    )
    # The row in runs goes last: a run that is listed is whole.
    for table, rows in (
        ("designs", designs),
        ("haul", haul),
        ("structures", structures),
        ("runs", [summary]),
    ):
        workspace.ensure(table, run.id, partial(pa.Table.from_pylist, rows, SCHEMAS[table]))


def load_run(workspace: Workspace, run_id: str) -> Run:
    path = workspace.path("runs", run_id)
    if not path.exists():
        raise InputError(f'{workspace.root}: there is no run "{run_id}". `hao runs` lists them.')
    records = workspace.read("runs", run_id, SCHEMAS["runs"].names)["record"]
    try:
        return Run.model_validate_json(records[0].as_py())
    except (ValueError, IndexError) as error:
        raise DamagedFileError(path, "its record is not a run") from error
