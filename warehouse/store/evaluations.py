"""The keys of jobs and evaluations, and the table of every plan that was priced."""

import hashlib
from collections.abc import Mapping

import pyarrow as pa

from hao_core.search.jobs import MODEL_VERSION, Answer, Evaluate, Job
from warehouse.store.tables import SCHEMAS
from warehouse.store.workspace import Workspace


def job_key(problem: str, job: Job) -> str:
    """The problem's key covers the settings and the ground; an Evaluate job adds the rounded X."""
    text = f"{MODEL_VERSION} {problem} {type(job).__name__} {job.model_dump_json()}"
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def store_evaluations(workspace: Workspace, problem: str, answers: Mapping[str, Answer]) -> None:
    """One batch, by job key. A step of a descent gets the key that it would have as a job of its own."""
    rows = [
        {
            "problem": problem,
            "key": job_key(problem, Evaluate(variables=step.variables, resolution=answer.resolution)),
            "job": job,
            "step": index,
            "spans": answer.resolution.spans,
            "fine": answer.resolution.fine,
            "cost": step.cost,
            "feasible": step.feasible,
            "variables": step.variables,
        }
        for job, answer in answers.items()
        if answer.resolution is not None
        for index, step in enumerate(answer.steps)
    ]
    if rows:
        batch = hashlib.sha256("".join(answers).encode()).hexdigest()[:32]
        workspace.write("evaluations", batch, pa.Table.from_pylist(rows, SCHEMAS["evaluations"]))
