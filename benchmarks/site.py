"""What a real site costs in time: a study as it is, and with 200 polygons and clothoids."""

import time
from pathlib import Path

import cyclopts
import numpy as np
import shapely

from benchmarks.harness import load, markdown, one_per_core
from hao_core import InfeasibleError, Problem, Settings, optimize
from hao_core.site.features import Feature, Site

POLYGONS = 200


def with_site(plain: Problem, barred: int, max_curves: int | None = None) -> Problem:
    """Octagons of 6 to 30 m, strewn over the corridor but not its ends. So many are no-go, the rest dear."""
    random, ends = np.random.default_rng(0), shapely.multipoints(plain.baseline.points[[0, -1]])
    spots = shapely.points(random.uniform(*np.reshape(plain.corridor.bounds, (2, 2)), (100 * POLYGONS, 2)))
    spots = spots[shapely.contains(plain.corridor, spots) & ~shapely.dwithin(ends, spots, 60)][:POLYGONS]
    shapes = shapely.buffer(spots, random.uniform(3, 15, POLYGONS), quad_segs=2)
    site = Site(
        no_go=tuple(Feature(str(number), shape) for number, shape in enumerate(shapes[:barred], 1)),
        land=tuple(Feature("plots", shape, random.uniform(5, 50)) for shape in shapes[barred:]),
    )
    tables = plain.settings.model_dump() | {"transitions": {"length": 30}}
    tables["standards"]["max_curves"] = max_curves
    return Problem(plain.terrain, plain.baseline, Settings.model_validate(tables), site=site)


def _run(study: Path, barred: int | None, max_curves: int | None = None) -> tuple[str, float]:
    plain = load(study)
    problem, started = plain if barred is None else with_site(plain, barred, max_curves), time.monotonic()
    try:
        outcome = f"{optimize(problem).optimized.cost:,.0f}"
    except InfeasibleError:
        outcome = "no road found"
    return outcome, time.monotonic() - started


def main(study: Path, *, max_curves: int = 24) -> None:
    counts = (200, 100, 20, 0)
    calls = [(study, POLYGONS, max_curves), *((study, barred) for barred in (*counts, None))]
    *sites, plain = one_per_core(_run, calls, study)
    names = ["Plain", *(f"{POLYGONS - barred} dear plots, {barred} no-go areas" for barred in counts[::-1])]
    names.append(f"The same, with `max_curves = {max_curves}`")
    rows = [
        [name, outcome, f"{seconds:.0f} s", f"{seconds / plain[1]:.1f}"]
        for name, (outcome, seconds) in zip(names, [plain, *sites[::-1]], strict=True)
    ]
    print(markdown(["Site", "Cost", "Time on one core", "Ratio"], rows))


if __name__ == "__main__":
    cyclopts.run(main)
