"""The layers of the ground from the top down, with every default filled in."""

from collections.abc import Mapping
from dataclasses import dataclass

from hao_core.errors import InputError
from hao_core.study.earthworks import Material
from hao_core.study.settings import Settings
from hao_core.terrain import Terrain

PLAIN_EARTH = "earth"


@dataclass(frozen=True)
class Stratum:
    """Its top is `surface`; where that has no data, `depth` below the ground; failing both it is absent."""

    name: str
    price: float
    cut_slope: float
    fill_factor: float
    fit_for_fill: bool
    depth: float | None
    surface: Terrain | None


def strata_of(settings: Settings, surfaces: Mapping[str, Terrain]) -> tuple[Stratum, ...]:
    materials = list(settings.materials)
    for name in surfaces.keys() - {material.name for material in materials}:
        raise InputError(f'a surface is given for "{name}", but no material has that name. Add it.')

    def is_buried(material: Material) -> bool:
        return bool(material.depth) or material.name in surfaces

    if not materials or is_buried(materials[0]):
        if any(material.name == PLAIN_EARTH for material in materials):
            raise InputError(f'"{PLAIN_EARTH}" names the ground above the first material. Rename yours.')
        materials.insert(0, Material(name=PLAIN_EARTH))
    deepest = 0.0
    for material in materials[1:]:
        if not is_buried(material):
            raise InputError(
                f'material "{material.name}" has no top. Give it a depth above 0 or a surface; '
                "only the first material starts at the ground."
            )
        if material.depth is not None and material.name not in surfaces:
            if material.depth <= deepest:
                raise InputError(
                    f'material "{material.name}" has depth = {material.depth:g}, but follows one at '
                    f"{deepest:g}. List the materials from the top down."
                )
            deepest = material.depth
    return tuple(
        Stratum(
            material.name,
            settings.costs.cut if material.price is None else material.price,
            material.cut_slope or settings.road.cut_slope,
            material.fill_factor,
            material.fit_for_fill,
            material.depth,
            surfaces.get(material.name),
        )
        for material in materials
    )
