"""What allowing bridges and tunnels does to the cost of each study's road, and to the time of its search."""

from pathlib import Path
from typing import Any

import cyclopts

from benchmarks.harness import load, markdown, one_per_core, studies_in
from hao_core import Design, Problem, Settings, optimize

app = cyclopts.App()


def with_structures(plain: Problem, factor: float | None) -> Problem:
    """At so many times the typical prices; with None, at no price at all."""
    tables = plain.settings.model_dump() | {"bridges": None, "tunnels": None}
    if factor is not None:
        tables["bridges"] = {
            "price": 2000 * factor,
            "pier_price": 20 * factor,
            "abutment": 25_000 * factor,
            "min_length": 12,
        }
        tables["tunnels"] = {
            "price": 10_000 * factor,
            "portal": 100_000 * factor,
            "area": 60,
            "min_cover": 10,
            "min_length": 50,
        }
    return Problem(plain.terrain, plain.baseline, Settings.model_validate(tables), given=plain.given)


def _searched(study: Path, factor: float | None) -> tuple[Design | None, float]:
    problem = with_structures(load(study), factor)
    optimize(problem, time_limit=1e-3)  # compiles what only structures use
    result = optimize(problem)
    return result.optimized, result.run.search_seconds


@app.default
def compare(
    folder: Path, *, roads: list[str] | None = None, factors: tuple[float, ...] = (0.02, 1, 1000)
) -> None:
    studies, rows = studies_in(folder, roads), list[list[Any]]()
    found = iter(one_per_core(_searched, [(s, f) for s in studies for f in (None, *factors)], studies[0]))
    for study in studies:
        plain, seconds = next(found)
        rows.append([study.parent.name, f"{plain.cost:,.0f}; {seconds:.0f} s"])
        for _ in factors:
            road, own = next(found)
            rows[-1].append(f"{road.cost / plain.cost - 1:+.1%}; {len(road.structures)}; {own / seconds:.1f}")
    print(markdown(["Road", "Forbidden", *(f"At {factor:g} times the prices" for factor in factors)], rows))


if __name__ == "__main__":
    app()
