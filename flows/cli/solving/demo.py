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
) -> None:
    """Write an example study on real ground, and run it.

    Example: `hao demo`
    """
    from warehouse.ingest.demo import write_demo_study

    study = write_demo_study(folder / "study")
    run(
        study,
        out=folder / "results",
        workspace=folder / "workspace",
        seed=seed,
        workers=workers,
        time_limit=time_limit,
    )
    print(f"To start a study of your own, copy {study.parent} and edit {study.name}.")
