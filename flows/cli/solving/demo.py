from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli.options import Seed, TimeLimit, Workers
from flows.cli.solving.run import run


def demo(
    folder: Annotated[Path, Parameter(help="Where to put the study and its results.")] = Path("hao-demo"),
    *,
    seed: Seed = 0,
    workers: Workers = None,
    time_limit: TimeLimit = None,
    routes: Annotated[
        bool, Parameter(help="Also find routes between the two ends, with no baseline.")
    ] = True,
) -> None:
    """Write two example studies on real ground, and run them: a baseline to improve, and a route to find.

    Example: `hao demo`
    """
    from flows.cli.orchestration import silence_prefect
    from flows.servers.server import server_in_advance
    from warehouse.ingest.demo import write_demo_study

    with server_in_advance() as server:
        study = write_demo_study(folder / "study")
        runs = [(study, "results"), (study.with_name("route.toml"), "routes")]
        from flows.api import prefect_api

        silence_prefect()
        # One server for both: at exit, Prefect would wait for ever on an earlier one that is gone.
        with prefect_api(started=server):
            for path, out in runs[: 1 + routes]:
                run(
                    path,
                    out=folder / out,
                    workspace=folder / "workspace",
                    seed=seed,
                    workers=workers,
                    time_limit=time_limit,
                )
    print(f"For `hao report` and `hao runs` on these, add --workspace {folder / 'workspace'}.")
    print(f"To start a study of your own, copy {study.parent} and edit {study.name} or route.toml.")
