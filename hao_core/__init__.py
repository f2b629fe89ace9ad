"""The mathematics of hao: arrays in, arrays out, everything in metres.

The names in `__all__` are the library's public surface; see docs/library.md. They load on first use, so
that the command line can answer before NumPy, SciPy and Numba have.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hao_core.errors import HaoError, InfeasibleError, InputError
    from hao_core.geometry.plan import Plan
    from hao_core.optimization import evaluate, find_routes, optimize
    from hao_core.problem import Problem
    from hao_core.results.design import Design
    from hao_core.results.result import Result
    from hao_core.site.features import Feature, Site
    from hao_core.study.settings import Settings
    from hao_core.terrain.grid import Grid
    from hao_core.terrain.tin import Tin

__all__ = [
    "Design",
    "Feature",
    "Grid",
    "HaoError",
    "InfeasibleError",
    "InputError",
    "Plan",
    "Problem",
    "Result",
    "Settings",
    "Site",
    "Tin",
    "evaluate",
    "find_routes",
    "optimize",
]

_HOMES = (
    "errors",
    "study.settings",
    "geometry.plan",
    "terrain.grid",
    "terrain.tin",
    "site.features",
    "optimization",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"hao_core.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'hao_core' has no attribute {name!r}")
