"""The tables for structures that `hao init` writes as comments. Their prices have no defaults."""

import textwrap
from collections.abc import Iterator

from hao_core.study.table import Dimension
from warehouse.common.units import Units

_OPENING = (
    'To allow bridges, tunnels or culverts, remove the "# " before their lines and set your own prices. '
    "These are US dollars of the year named, and differ widely from place to place."
)
# For each table: where its prices come from, and then each key with its value in metres and a remark.
_TABLES: dict[str, tuple[str, list[tuple[str, float, Dimension | None, str]]]] = {
    "bridges": (
        "FHWA's bridge unit costs of 2017 run from about 1,300 to 4,000 per square metre of deck, in a "
        "sample of states. The other figures are rough estimates for about 2020, with no source.",
        [
            ("price", 2000, Dimension.PER_AREA, "per {area} of deck"),
            ("pier_price", 20, Dimension.PER_VOLUME, "per {volume} of space under the deck"),
            ("abutment", 100_000, None, "each end"),
            ("min_length", 6, Dimension.LENGTH, "{length}"),
        ],
    ),
    "tunnels": (
        "Two lanes in Norwegian rock cost about 10,000 a metre in 2008 (Tunnels & Tunnelling, on the "
        "Fatlaberg tunnel). Elsewhere it may be two to ten times that. This and the other figures are "
        "rough estimates, with no source.",
        [
            ("price", 10_000, Dimension.PER_LENGTH, "per {length}"),
            ("portal", 300_000, None, "each end"),
            ("area", 75, Dimension.AREA, "{area} of spoil"),
            ("min_cover", 15, Dimension.LENGTH, "{length} from the road up to the ground"),
            ("min_length", 100, Dimension.LENGTH, "{length}"),
            ("max_grade", 5, None, "percent"),
        ],
    ),
    "culverts": (
        "A pipe cost roughly 200 to 1,500 a metre in about 2020. That is an estimate, with no source.",
        [
            ("price", 400, Dimension.PER_LENGTH, "per {length} of pipe"),
            ("headwall", 1000, None, "each end"),
            ("catchment", 50_000, Dimension.AREA, "{area} that drain into the smallest stream"),
        ],
    ),
}
_WALLS = (
    "A wall of reinforced earth cost 215 to 540 per square metre of face in 2009 to 2011 (Geo-Institute). "
    "Set costs.wall, and add [walls] to build one wherever it is cheaper than a slope."
)


def _paragraph(text: str) -> Iterator[str]:
    yield ""
    yield from (f"## {line}" for line in textwrap.wrap(text, 107))


def typical_prices(units: Units, present: set[str]) -> Iterator[str]:
    """The lines for the tables that are not `present`."""
    labels = {"length": units.length_label, "area": units.area_label, "volume": units.volume_label}
    yield from _paragraph(_OPENING)
    for table, (source, keys) in _TABLES.items():
        if table not in present:
            yield from (*_paragraph(source), f"# [{table}]")
            for key, value, dimension, remark in keys:
                shown = float(f"{value / (units.size(dimension) if dimension else 1):.2g}")
                yield f"# {f'{key} = {shown:.10g}':<23} # {remark.format(**labels)}"
    yield from _paragraph(_WALLS)
