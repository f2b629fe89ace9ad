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


def with_site(plain: Problem, barred: int) -> Problem:
    """Octagons of 6 to 30 m, strewn over the corridor but not its ends. So many are no-go, the rest dear."""
    random, ends = np.random.default_rng(0), shapely.multipoints(plain.baseline.points[[0, -1]])
    spots = shapely.points(random.uniform(*np.reshape(plain.corridor.bounds, (2, 2)), (100 * POLYGONS, 2)))
    spots = spots[shapely.contains(plain.corridor, spots) & ~shapely.dwithin(ends, spots, 60)][:POLYGONS]
    shapes = shapely.buffer(spots, random.uniform(3, 15, POLYGONS), quad_segs=2)
    site = Site(
        no_go=tuple(Feature(str(number), shape) for number, shape in enumerate(shapes[:barred], 1)),
        land=tuple(Feature("plots", shape, random.uniform(5, 50)) for shape in shapes[barred:]),
    )
    settings = Settings.model_validate(plain.settings.model_dump() | {"transitions": {"length": 30}})
    return Problem(plain.terrain, plain.baseline, settings, site=site)


def _run(study: Path, barred: int | None) -> tuple[str, float]:
    plain = load(study)
    problem, started = plain if barred is None else with_site(plain, barred), time.monotonic()
    try:
        outcome = f"{optimize(problem).optimized.cost:,.0f}"
    except InfeasibleError:
        outcome = "no road found"
    return outcome, time.monotonic() - started


def main(study: Path) -> None:
    counts = (200, 100, 20, 0)
    *sites, plain = one_per_core(_run, [(study, barred) for barred in (*counts, None)], study)
    names = ["Plain", *(f"{POLYGONS - barred} dear plots, {barred} no-go areas" for barred in counts[::-1])]
    rows = [
        [name, outcome, f"{seconds:.0f} s", f"{seconds / plain[1]:.1f}"]
        for name, (outcome, seconds) in zip(names, [plain, *sites[::-1]], strict=True)
    ]
    print(markdown(["Site", "Cost", "Time on one core", "Ratio"], rows))


if __name__ == "__main__":
    cyclopts.run(main)
