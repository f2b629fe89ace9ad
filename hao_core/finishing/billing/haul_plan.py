"""The moves between cells, gathered into a table that a site can work from."""

from collections import defaultdict

import numpy as np

from hao_core.arrays import Ints
from hao_core.haul.moves import BORROWED, NOT_HAULED, OFF_SITE, SIDECAST
from hao_core.haul.routes import pit_places
from hao_core.results.design import HaulEnd, Move
from hao_core.sections.areas import CUT, FILL
from hao_core.vertical.linear.allocation import Allocation
from hao_core.vertical.profile_problem import ProfileProblem

BORROWED_EARTH = "borrow"


def haul_plan(inner: ProfileProblem, allocation: Allocation) -> tuple[Move, ...]:
    """One row for all that goes the same way between one cutting, bank, block or pit and another."""
    settings, cells, moves = inner.problem.settings, allocation.cells, allocation.moves
    pit_stations = pit_places(settings, inner.point_stations)[0]
    # Sites count from the front for cells and pits, and from the back for off site and sidecast.
    starts, ends = (
        np.concatenate([edges, pit_stations, edges[::-1], [0]]) for edges in (cells.starts, cells.ends)
    )
    named = [("block", block.name) for block in settings.blocks]
    named += [("borrow pit", pit.name) for pit in settings.borrow_pits]
    named += [("waste pit", pit.name) for pit in settings.waste_pits]

    volumes = allocation.volumes[: cells.ordinary]
    digs = volumes[:, CUT:].sum(axis=1) > volumes[:, FILL]
    stretches = np.cumsum(np.diff(digs, prepend=digs[0]))
    own = np.concatenate([stretches, cells.ordinary + np.arange(len(named))])
    zones = np.concatenate([own, SIDECAST - own[: len(cells.starts)][::-1], [OFF_SITE]])
    steps = np.append(np.argsort(allocation.choices.clearing_order), len(settings.blocks)) + 1
    on_site = (moves.origin != OFF_SITE) & (moves.destination != OFF_SITE)
    way = np.sign(starts[moves.destination] - starts[moves.origin]) * on_site
    keys = (
        steps[moves.owner],
        zones[moves.origin],
        zones[moves.destination],
        way,
        moves.material,
        moves.haul_class,
    )
    rows = defaultdict(list)
    for index, key in enumerate(zip(*keys, strict=True)):
        rows[key].append(index)

    def site(sites: Ints, other: Ints) -> HaulEnd:
        kind, name = ("road", None) if sites[0] < cells.ordinary else named[sites[0] - cells.ordinary]
        if sites[0] < 0:
            kind = "off site" if sites[0] == OFF_SITE else "sidecast"
            sites = other if sites[0] == OFF_SITE else sites
        return HaulEnd.model_validate(
            {"kind": kind, "name": name, "from_station": starts[sites].min(), "to_station": ends[sites].max()}
        )

    plan = [
        Move(
            origin=site(moves.origin[row], moves.destination[row]),
            destination=site(moves.destination[row], moves.origin[row]),
            volume=moves.volume[row].sum(),
            material=BORROWED_EARTH if material == BORROWED else inner.problem.strata[material].name,
            haul_class=None if haul_class == NOT_HAULED else inner.prices.classes[haul_class].name,
            distance=float(np.average(moves.distance[row], weights=moves.volume[row])),
            time_step=int(step),
        )
        for (step, _, _, _, material, haul_class), row in rows.items()
    ]
    return tuple(sorted(plan, key=lambda m: (m.time_step, m.origin.from_station, m.destination.from_station)))
