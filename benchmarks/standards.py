"""What tidying costs and gains on each study, and how much longer a search takes with every standard on."""

from pathlib import Path
from typing import Any

import cyclopts

from benchmarks.harness import load, markdown, one_per_core, studies_in
from hao_core import Problem, Settings, optimize

app = cyclopts.App()


def with_standards(plain: Problem) -> Problem:
    """Sight distance, superelevation, all grade rules, pavement, benches, sidecast, traffic and carbon."""
    tables = plain.settings.model_dump()
    standards, truck = tables["standards"], {"name": "truck", "trips_ahead": 1500, "trips_back": 1500}
    tables["pitches"] = {"sustained_grade": standards["max_grade"], "max_length": 150}
    tables["switchbacks"] = {"radius": standards["min_radius"] / 2, "max_grade": 6}
    standards |= {"design_speed": plain.settings.standards.speed, "sight_distance": "design_speed"}
    standards |= {"min_grade": 0.5, "max_grade": standards["max_grade"] + 1}
    tables["road"] |= {
        "crossfall": 2,
        "cut_benches": {"height": 6, "width": 2},
        "fill_benches": {"height": 8, "width": 2},
        "pavement": [{"name": "gravel", "thickness": 0.4, "price": 20}],
    }
    tables |= {
        "superelevation": {},
        "sidecast": {"max_cross_slope": 60, "price": 0.5},
        "traffic": {
            "fuel_price": 1.4,
            "vehicles": [truck | {"mass": 15, "mass_back": 44, "power": 300, "time_price": 100}],
        },
        "carbon": {"price": 80},
    }
    return Problem(plain.terrain, plain.baseline, Settings.model_validate(tables))


def _seconds(study: Path, seed: int) -> tuple[float, float]:
    plain = load(study)
    optimize(full := with_standards(plain), time_limit=1e-3)  # compiles what only these use
    return optimize(plain, seed=seed).run.search_seconds, optimize(full, seed=seed).run.search_seconds


@app.command
def time(study: Path, *, seeds: int = 4) -> None:
    rows = one_per_core(_seconds, [(study, seed) for seed in range(seeds)], study)
    plain, full = (sum(column) / seeds for column in zip(*rows, strict=True))
    print(
        f"On one core: {plain:.1f} s plain and {full:.1f} s with them all, {full / plain:.2f} times as long."
    )


def _tidied(study: Path) -> list[Any]:
    problem = load(study)
    settings = Settings.model_validate(problem.settings.model_dump() | {"tidy": {"enabled": False}})
    plain = optimize(Problem(problem.terrain, problem.baseline, settings, given=problem.given))
    tidy = optimize(problem)
    before, after = plain.optimized, tidy.optimized
    assert before is not None and after is not None
    return [
        study.parent.name,
        f"{len(before.vertical) - 2} to {len(after.vertical) - 2}",
        f"{before.curves} to {after.curves}",
        f"{after.cost / before.cost - 1:+.1%}",
        f"{plain.run.search_seconds:.0f} s to {tidy.run.search_seconds:.0f} s",
    ]


@app.command
def tidying(folder: Path, *, roads: list[str] | None = None) -> None:
    studies = studies_in(folder, roads)
    rows = one_per_core(_tidied, [(study,) for study in studies], studies[0])
    print(markdown(["Road", "PVIs", "Curves in plan", "Cost", "Time on one core"], rows))


if __name__ == "__main__":
    app()
