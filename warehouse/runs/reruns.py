"""Compares a run with the study's earlier ones, and reuses a stored answer. None of this needs Prefect."""

from hao_core.results.result import Effort, Result
from warehouse.runs.changes import change_between
from warehouse.runs.history import History
from warehouse.store.ingested import Ingested
from warehouse.store.runs import Request, Run
from warehouse.store.workspace import Workspace


def _noting(source: Ingested, *notes: str) -> Ingested:
    return source.model_copy(update={"notes": (*source.notes, *notes)})


def _unsolved(run: Run) -> Result:
    return run.result.model_copy(update={"run": Effort(cache_hits=run.jobs, starts=run.result.run.starts)})


def _content(source: Ingested) -> object:
    return source.frame, [(file.role, file.sha256) for file in source.inputs]


def explained(workspace: Workspace, history: History, run: Run) -> Run:
    """The run, with what changed since the last one added to its notes."""
    previous = history.previous()
    change = None if previous is None else change_between(workspace, previous, run)
    notes = list(change.sentences if change else ())
    if run.earlier and not run.same_as:
        notes.append("The search restarted from the study's earlier best designs; --fresh ignores them.")
    notes += [f"An earlier run was passed over. {error}" for error in history.damaged.values()]
    return run.model_copy(update={"source": _noting(run.source, *notes), "change": change})


def repeated(run: Run) -> Run:
    """The run as the answer to its own request, made again."""
    if run.is_repeat:
        return run
    source = _noting(run.source, f"Nothing has changed since run {run.id}, and these are its results.")
    return run.model_copy(update={"source": source, "result": _unsolved(run), "same_as": run.id})


def looked_up(workspace: Workspace, request: Request, fresh: bool) -> Run | None:
    """The answer, if this request has had one. It is a new run only if there is something new to record."""
    history = History(workspace, request)
    found = history.answer(fresh)
    if found is None:
        return None
    previous = history.previous()
    is_last = previous is not None and previous.id == found.id and not history.damaged
    if is_last and _content(found.source) == _content(request.source):
        return repeated(found)
    run = Run(
        **dict(request),
        result=_unsolved(found),
        earlier=found.earlier,
        jobs=found.jobs,
        same_as=found.same_as or found.id,
    )
    return explained(workspace, history, run)
