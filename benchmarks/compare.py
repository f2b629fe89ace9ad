"""The default method beside NOMAD 4, CMA-ES and the paper's two methods, each on one core.

All get hao's first start and its finish: the polish on fine stations, the MILP and the dense sections.
"""

import json
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import median

import cyclopts
from matplotlib.figure import Figure

from benchmarks.harness import load, markdown, one_per_core, studies_in
from benchmarks.peers import Objective, cma_es, nomad
from hao_core import Design, Problem, optimize
from hao_core.results.result import Milestone
from hao_core.search.candidate import Variables, as_array, as_variables
from hao_core.search.finals import finished
from hao_core.search.jobs import Evaluate, Sketch
from hao_core.search.methods.direct import POLLING, mads, pattern
from hao_core.search.methods.multistart import FIRST_STIFFNESS
from hao_core.search.runner import InProcess
from hao_core.search.session import Session
from hao_core.vertical.resolution import Resolution

PEERS = {"NOMAD": nomad, "CMA-ES": cma_es}
DIRECT = {"mads": mads, "pattern": pattern}
_LINES = {
    "hao": ("#d55e00", "-"),
    "NOMAD": ("#0072b2", "--"),
    "CMA-ES": ("#000000", ":"),
    "mads": ("#009e73", "-."),
    "pattern": ("#999999", "-."),
}


@dataclass(frozen=True)
class Run:
    road: str
    method: str
    design: Design
    seconds: float
    is_capped: bool
    milestones: tuple[Milestone, ...]


def _first_start(problem: Problem) -> Variables:
    """Our first sketch, before its descent."""
    steps = Sketch(curves=len(problem.baseline.radii), stiffness=FIRST_STIFFNESS).run(problem).steps
    return steps[0].variables


def _rival(problem: Problem, road: str, method: str, seed: int, cap: float) -> Run:
    start = _first_start(problem)
    if method in PEERS:
        objective = Objective(problem, problem.plan(as_array(start)))
        PEERS[method](objective, cap, seed)
        best = as_variables(objective.best.variables)
        seconds = objective.seconds
        milestones = objective.milestones
    else:
        polling = Session(problem, InProcess(problem), seed, cap / POLLING)
        best = DIRECT[method](polling, [start])[0].variables
        seconds, milestones = polling.seconds, polling.milestones
    session = Session(problem, InProcess(problem), seed)
    resolution = Resolution.for_length(problem, problem.plan(as_array(best)).length, fine=False)
    candidate = Evaluate(variables=best, resolution=resolution).run(problem).candidate
    design = finished(session, [candidate], polish=True, baseline=None).designs[0]
    return Run(road, method, design, seconds + session.seconds, seconds >= cap - 1, tuple(milestones))


def _run(study: Path, method: str, seed: int, cap: float, out: Path) -> Run:
    problem, road = load(study), study.parent.name
    if method == "hao":
        result = optimize(problem, seed=seed)
        run = Run(road, method, result.optimized, result.run.search_seconds, False, result.convergence)
    else:
        run = _rival(problem, road, method, seed, cap)
    written = {"format": 1, "optimized": run.design.model_dump()}
    (out / f"{road}.{method}.{seed}.json").write_text(json.dumps(written), encoding="utf-8")
    print(f"{road} {method} {seed}: {run.design.cost:,.0f} in {run.seconds:.0f} s", flush=True)
    return run


def _table(roads: dict[str, dict[str, list[Run]]]) -> str:
    rows, leads = [], []
    for road, runs in roads.items():
        costs = {method: median(run.design.cost for run in own) for method, own in runs.items()}
        leads.append(1 - costs["hao"] / min(costs[peer] for peer in PEERS))
        cells = [
            f"{costs[method]:,.0f}; {median(run.seconds for run in own):.0f} s "
            + "†" * sum(run.is_capped for run in own)
            for method, own in runs.items()
        ]
        rows.append([road, *map(str.strip, cells), f"{leads[-1]:.1%}"])
    rows.append(["median", *[""] * len(_LINES), f"{median(leads):.1%}"])
    return markdown(["Road", *_LINES, "Below the better peer"], rows)


def _plot(roads: dict[str, dict[str, list[Run]]], path: Path) -> None:
    rows = -(-len(roads) // 2)
    figure = Figure(figsize=(10, 3.2 * rows), layout="constrained")
    for index, (road, runs) in enumerate(roads.items(), 1):
        axes = figure.add_subplot(rows, 2, index, title=road, xscale="log", xlabel="seconds")
        least = min(run.milestones[-1].cost for own in runs.values() for run in own)
        for method, (colour, dashes) in _LINES.items():
            for number, run in enumerate(runs[method]):
                seconds = [*(m.seconds for m in run.milestones), run.seconds]
                shares = [100 * (m.cost / least - 1) for m in (*run.milestones, run.milestones[-1])]
                label = None if number else method
                axes.step(seconds, shares, where="post", color=colour, linestyle=dashes, label=label)
        highest = max(run.milestones[-1].cost for own in runs.values() for run in own)
        axes.set(ylabel="model cost, % above the best", xlim=(0.05, None))
        axes.set_ylim(0, 200 * (highest / least - 1) + 1)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(_LINES))
    figure.savefig(path, dpi=90)


def main(folder: Path, *, out: Path, roads: list[str] | None = None, seeds: int = 3, cap: float = 30) -> None:
    """Run every FOLDER/*/study.toml, or those named by --roads. The designs and the plot go to --out."""
    out.mkdir(parents=True, exist_ok=True)
    studies = studies_in(folder, roads)
    grouped: dict[str, dict[str, list[Run]]] = {
        s.parent.name: {method: [] for method in _LINES} for s in studies
    }
    for run in one_per_core(_run, product(studies, _LINES, range(seeds), [cap], [out]), studies[0]):
        grouped[run.road][run.method].append(run)
    (out / "table.md").write_text(_table(grouped), encoding="utf-8")
    _plot(grouped, out / "convergence.png")
    print(_table(grouped))


if __name__ == "__main__":
    cyclopts.run(main)
