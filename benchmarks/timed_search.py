"""One search on one core, as a line of JSON: timed_search.py STUDY VARIANT SEED

It imports only what earlier checkouts have too, so that `benchmarks.earlier` can run it in each.
"""

import json
import sys
from pathlib import Path

from benchmarks.earthworks import with_everything
from benchmarks.harness import load, warm_up
from benchmarks.site import with_site
from hao_core import optimize

VARIANTS = {
    "plain": lambda problem: problem,
    "full earthworks": with_everything,
    "100 no-go areas": lambda problem: with_site(problem, 100),
}

if __name__ == "__main__":
    study, variant, seed = sys.argv[1:]
    warm_up(Path(study))
    result = optimize(VARIANTS[variant](load(Path(study))), seed=int(seed))
    print(
        json.dumps(
            {"format": 1, "seconds": result.run.search_seconds, "optimized": result.optimized.model_dump()}
        )
    )
