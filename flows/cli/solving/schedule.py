from typing import Annotated

from cyclopts import Parameter

from flows.cli.options import Dask, Method, Out, Seed, Studies, TimeLimit, Workers, WorkspaceFolder


def schedule(
    study: Studies,
    /,
    *,
    cron: Annotated[str | None, Parameter(help="When to run: minute, hour, day, month, weekday.")] = None,
    every: Annotated[str | None, Parameter(help="How often to run, such as 30m, 6h or 1d.")] = None,
    timezone: Annotated[str | None, Parameter(help="For --cron. Default: this machine's.")] = None,
    out: Out = None,
    workspace: WorkspaceFolder = None,
    seed: Seed = 0,
    workers: Workers = None,
    method: Method = "multistart",
    time_limit: TimeLimit = None,
    dask: Dask = None,
) -> None:
    """Run a study now and then on a schedule, for as long as this command is left running.

    Example: `hao schedule study.toml --cron "0 2 * * *" --out results`
    """
    from flows.api import prefect_api
    from flows.servers.serving import serve_on_schedule, sole_schedule
    from flows.servers.timetable import timetable
    from flows.sets.members import studies_in
    from hao_core.optimization import check_method
    from warehouse.files.atomic import check_writable
    from warehouse.store.workspace import Workspace, default_workspace
    from warehouse.study_file.schema import read_study

    check_method(method)
    times = timetable(cron, every, timezone)
    (studies_in if study.is_dir() else read_study)(study)
    out, workspace = out and out.resolve(), (workspace or default_workspace()).resolve()
    for folder in (workspace, out or workspace):
        check_writable(folder)
    Workspace.open(workspace)
    options = {"seed": seed, "workers": workers, "method": method, "time_limit": time_limit, "dask": dask}
    print("Starting Prefect.", flush=True)
    with sole_schedule(study.resolve(), workspace), prefect_api(lasting=True) as url:
        when = f"every {every}" if every else f'at "{cron}", {times.timezone} time'
        print(f"{study} runs now, and then {when}. Results go to {out or workspace / 'results'}.")
        print(f"Runs show at {url.removesuffix('/api')}. Ctrl-C stops the schedule.", flush=True)
        serve_on_schedule(study.resolve(), times, {"out": out, "workspace": workspace} | options)
