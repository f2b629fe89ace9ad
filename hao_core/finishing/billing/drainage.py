"""Low points of the profile from which water has no way out."""

from collections.abc import Iterator

import numpy as np

from hao_core.sections.structures import BRIDGE, TUNNEL, kinds_at
from hao_core.sections.works import Works

_LOOKED_AT = 6.0  # m beyond the ditch, within which lower ground is an outlet
_SHALLOW = 0.3  # m of ground above the road, which a drain gets through
_LEVEL = 1e-4  # a grade below this neither rises nor falls


def trapped_sags(works: Works) -> Iterator[str]:
    """A sag has an outlet if the ground on either side comes down to the road."""
    sections, sampler = works.sections, works.sections.sampler
    sloping = np.flatnonzero(np.abs(works.grades) > _LEVEL)
    turns = np.flatnonzero((works.grades[sloping[:-1]] < 0) & (works.grades[sloping[1:]] > 0))
    lows = (sloping[turns] + sloping[turns + 1]) // 2
    hinge = len(sampler.template.heights) - 1
    beside = slice(hinge, int(np.searchsorted(sampler.offsets, sampler.offsets[hinge] + _LOOKED_AT)) + 1)
    ground = (
        sampler.tops(sections.poses[lows], sections.shape[lows])[0, :, :, beside] + sampler.template.topsoil
    )
    depths = np.fmin.reduce(ground, axis=(1, 2)) - works.elevations[lows]
    kinds = kinds_at(sections.structures, sections.stations[lows] / sections.length)
    for station, depth, kind in zip(sections.stations[lows], depths, kinds, strict=True):
        if kind == TUNNEL:
            yield f"The low point at station {station:,.0f} lies in a tunnel, so water must be pumped out."
        elif kind != BRIDGE and depth > _SHALLOW:
            yield (
                f"The low point at station {station:,.0f} lies {depth:.1f} m deep in a cut, with no outlet "
                "on either side. No drain is priced for it."
            )
