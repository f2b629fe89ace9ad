"""What the full earthwork model costs in time: a study as it is, and with pits, blocks, classes and rock."""

import time
from pathlib import Path

import cyclopts

from benchmarks.harness import load, warm_up
from hao_core import Problem, Settings, evaluate, optimize


def with_everything(plain: Problem) -> Problem:
    """2 pits, 3 blocks, 3 haul classes and 2 materials, with dearer borrow and waste elsewhere."""
    tables, length = plain.settings.model_dump(), plain.baseline.length
    tables["costs"] |= {"haul": None, "borrow": 8.0, "waste": 4.0}
    pit = {"dead_haul": 200, "capacity": 40_000, "opening_cost": 5000}
    tables |= {
        "haul_classes": [
            {"name": "dozer", "haul": 0.02},
            {"name": "scraper", "loading": 0.6, "haul": 0.008},
            {"name": "truck", "loading": 1.8, "haul": 0.003},
        ],
        "materials": [
            {"name": "soil", "fill_factor": 0.9},
            {"name": "rock", "depth": 4, "price": 12, "cut_slope": 0.5, "fill_factor": 1.25},
        ],
        "borrow_pits": [pit | {"name": "quarry", "station": 0.2 * length, "price": 2}],
        "waste_pits": [pit | {"name": "tip", "station": 0.7 * length, "price": 1}],
        "blocks": [
            {"name": f"at {share:.0%}", "station": share * length, "length": 40} for share in (0.25, 0.5, 0.8)
        ],
        "access_roads": [{"station": 0}, {"station": 0.6 * length}],
    }
    return Problem(plain.terrain, plain.baseline, Settings.model_validate(tables))


def main(study: Path) -> None:
    warm_up(study)
    plain = load(study)
    full = with_everything(plain)
    started = time.monotonic()
    gap = evaluate(full).gap
    print(f"Baseline with everything: a gap of {gap:.2%} in {time.monotonic() - started:.1f} s.", flush=True)
    first, second = (optimize(problem) for problem in (plain, full))
    seconds = first.run.search_seconds, second.run.search_seconds
    print(f"Whole run on one core: {seconds[0]:.0f} s plain, {seconds[1]:.0f} s with everything,", end=" ")
    print(
        f"{seconds[1] / seconds[0]:.1f} times as long. Savings: {first.saving:.1%} and {second.saving:.1%}."
    )


if __name__ == "__main__":
    cyclopts.run(main)
