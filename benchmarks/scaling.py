"""How a whole run scales: with workers, and with the length of the road."""

import tempfile
import threading
from pathlib import Path

import cyclopts
import psutil

from benchmarks.harness import markdown
from benchmarks.roads import GeneratedRoad, write_generated_study
from flows.api import prefect_api
from flows.caller import Caller
from flows.cli.orchestration import orchestrated
from flows.cli.progress import ProgressBar
from flows.design import design_flow
from hao_core.results.result import Result


def cold_run(study: Path, workers: int) -> tuple[Result, float]:
    """The result in a new workspace, and the peak memory in GB of all its processes, the server too."""
    peak, done = 0, threading.Event()

    def watch() -> None:
        nonlocal peak
        while not done.wait(0.25):
            family = [psutil.Process(), *psutil.Process().children(recursive=True)]
            try:
                peak = max(peak, sum(process.memory_info().rss for process in family))
            except psutil.NoSuchProcess:
                continue

    threading.Thread(target=watch, daemon=True).start()
    with tempfile.TemporaryDirectory() as scratch, orchestrated(ProgressBar(), Caller(), workers, None):
        result = design_flow(study.resolve(), workspace=Path(scratch), workers=workers).run.result
    done.set()
    return result, peak / 1e9


app = cyclopts.App()


@app.command
def workers(study: Path) -> None:
    """One worker against two, on STUDY."""
    with prefect_api():
        one, two = (cold_run(study, count)[0] for count in (1, 2))
    seconds = one.run.search_seconds, two.run.search_seconds
    print(
        f"One worker {seconds[0]:.1f} s, two {seconds[1]:.1f} s: {seconds[0] / seconds[1]:.2f} times as fast."
    )
    print(f"The same design: {one.optimized == two.optimized}")


@app.command
def length(times: int = 20) -> None:
    """A generated 5 km road with 14 curves against one that is TIMES as long, on two workers."""
    with tempfile.TemporaryDirectory() as scratch, prefect_api():
        runs = [
            cold_run(write_generated_study(Path(scratch, str(n)), GeneratedRoad(5000 * n, 14 * n)), 2)
            for n in (1, times)
        ]
    rows = [
        [
            f"{result.baseline.length / 1000:.1f} km, {len(result.baseline.horizontal) - 2} curves",
            f"{result.saving:.1%}",
            len(result.alternatives),
            f"{result.run.search_seconds:.0f} s",
            f"{result.run.search_seconds / runs[0][0].run.search_seconds:.1f}",
            f"{memory:.1f} GB",
        ]
        for result, memory in runs
    ]
    print(markdown(["Road", "Saving", "Alternatives", "Search time", "Ratio", "Peak memory"], rows))


if __name__ == "__main__":
    app()
