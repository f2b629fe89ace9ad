"""The default method beside NOMAD 4 and CMA-ES, each on one core."""

import json
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, mean, median

import cyclopts
from matplotlib.figure import Figure

from benchmarks.harness import load, markdown, one_per_core, studies_in
from benchmarks.peers import Objective, cma_es, nomad
from hao_core import Design, optimize
from hao_core.finishing.finish import finish
from hao_core.lp.highs import Simplex
from hao_core.results.result import Milestone

PEERS = {"NOMAD": nomad, "CMA-ES": cma_es}
_LINES = {"hao": ("#d55e00", "-"), "NOMAD": ("#0072b2", "--"), "CMA-ES": ("#000000", ":")}


@dataclass(frozen=True)
class Run:
    road: str
    method: str
    design: Design
    solves: int
    seconds: float
    milestones: tuple[Milestone, ...]


def _run(study: Path, method: str, seed: int, cap: float, out: Path) -> Run:
    problem, road = load(study), study.parent.name
    if method in PEERS:
        objective = Objective(problem)
        PEERS[method](objective, cap)
        seconds = objective.seconds
        design = finish(problem, objective.best, Simplex(), float("inf"))
        run = Run(road, method, design, objective.evaluator.solves, seconds, tuple(objective.milestones))
    else:
        result = optimize(problem, seed=seed)
        assert result.optimized is not None
        run = Run(
            road, method, result.optimized, result.run.solves, result.run.search_seconds, result.convergence
        )
    written = {"format": 1, "optimized": run.design.model_dump()}
    (out / f"{road}.{method}.{seed}.json").write_text(json.dumps(written), encoding="utf-8")
    print(f"{road} {method} {seed}: {run.design.cost:,.0f} in {run.seconds:.0f} s", flush=True)
    return run


def _tables(roads: dict[str, dict[str, list[Run]]]) -> str:
    costs, speeds, below, fewer, sooner = [], [], [], [], []
    for road, runs in roads.items():
        ours = sorted(run.design.cost for run in runs["hao"])
        row = [road, f"{median(ours):,.0f} ({ours[0]:,.0f} to {ours[-1]:,.0f})"]
        row.append(
            f"{median(r.solves for r in runs['hao']):,.0f}; {median(r.seconds for r in runs['hao']):.0f} s"
        )
        for peer in PEERS:
            row += [
                text
                for r in runs[peer]
                for text in (f"{r.design.cost:,.0f}", f"{r.solves:,}; {r.seconds:.0f} s")
            ] or ["", ""]
        costs.append(row)
        for theirs in runs["NOMAD"]:
            below.append(1 - median(ours) / theirs.design.cost)
            goal, never = theirs.milestones[-1], Milestone(solves=10**9, seconds=1e9, cost=0)
            reached = [next((m for m in run.milestones if m.cost <= goal.cost), never) for run in runs["hao"]]
            solves, seconds = median(m.solves for m in reached), median(m.seconds for m in reached)
            fewer.append(goal.solves / solves)
            sooner.append(goal.seconds / seconds)
            theirs_took, we_took = f"{goal.solves:,}; {goal.seconds:.1f} s", f"{solves:,.0f}; {seconds:.1f} s"
            speeds.append(
                [road, f"{below[-1]:.1%}", theirs_took, we_took, f"{fewer[-1]:.0f}", f"{sooner[-1]:.0f}"]
            )
    if speeds:
        speeds.append(
            [
                "mean",
                f"{mean(below):.1%}",
                "",
                "",
                f"{geometric_mean(fewer):.0f}",
                f"{geometric_mean(sooner):.0f}",
            ]
        )
    first = [
        "Road",
        "hao: median cost (range)",
        "Solves; time",
        "NOMAD",
        "Solves; time",
        "CMA-ES",
        "Solves; time",
    ]
    second = [
        "Road",
        "Below NOMAD",
        "NOMAD reaches its cost",
        "hao reaches it",
        "Times fewer solves",
        "Times sooner",
    ]
    return markdown(first, costs) + "\n" + markdown(second, speeds)


def _plot(roads: dict[str, dict[str, list[Run]]], path: Path) -> None:
    rows = -(-len(roads) // 3)
    figure = Figure(figsize=(12, 3.2 * rows), point_stations="constrained")
    for index, (road, runs) in enumerate(roads.items(), 1):
        axes = figure.add_subplot(rows, 3, index, title=road, xscale="log", xlabel="inner solves")
        start = max(run.milestones[0].cost for method in runs.values() for run in method)
        for method, (colour, dashes) in _LINES.items():
            for number, run in enumerate(runs[method]):
                solves = [*(m.solves for m in run.milestones), run.solves]
                shares = [100 * m.cost / start for m in (*run.milestones, run.milestones[-1])]
                axes.step(
                    solves,
                    shares,
                    where="post",
                    color=colour,
                    linestyle=dashes,
                    label=None if number else method,
                )
        axes.set_ylabel("best model cost, % of baseline")
    max(figure.axes, key=lambda axes: len(axes.lines)).legend()
    figure.savefig(path, dpi=90)


def main(
    folder: Path,
    *,
    out: Path,
    roads: list[str] | None = None,
    without_peers: list[str] | None = None,
    seeds: int = 5,
    cap: float = 300,
) -> None:
    """Run every FOLDER/*/study.toml, or those named by --roads. Designs, tables and the plot go to --out."""
    out.mkdir(parents=True, exist_ok=True)
    studies = studies_in(folder, roads)
    calls = [
        (s, peer, 0, cap, out)
        for s in studies
        if s.parent.name not in (without_peers or [])
        for peer in PEERS
    ]
    calls += [(study, "hao", seed, cap, out) for study in studies for seed in range(seeds)]
    grouped: dict[str, dict[str, list[Run]]] = {
        s.parent.name: {method: [] for method in _LINES} for s in studies
    }
    for run in one_per_core(_run, calls, studies[0]):
        grouped[run.road][run.method].append(run)
    (out / "tables.md").write_text(_tables(grouped), encoding="utf-8")
    _plot(grouped, out / "convergence.png")
    print(_tables(grouped))


if __name__ == "__main__":
    cyclopts.run(main)
