"""The costs that a study has. A new one is added here."""

from collections.abc import Iterator, Sequence

from hao_core.costs.base import Cost
from hao_core.costs.carbon import CarbonCost
from hao_core.costs.crossings import CrossingCost
from hao_core.costs.culverts import CulvertCost
from hao_core.costs.land import LandCost
from hao_core.costs.pavement import LayerCost, PavementCost, WideningCost
from hao_core.costs.structures import StructureCost
from hao_core.costs.topsoil import TopsoilCost
from hao_core.costs.traffic import TrafficCost
from hao_core.costs.walls import UnpricedWalls, WallCost
from hao_core.costs.zones import PRICES, ZoneCost
from hao_core.sections.strata import Stratum
from hao_core.site.crossings import LinesToCross
from hao_core.site.features import Site
from hao_core.site.zones import Zones
from hao_core.study.settings import Settings
from hao_core.terrain import Terrain


def costs_of(
    settings: Settings,
    site: Site,
    terrain: Terrain,
    strata: Sequence[Stratum],
    crossings: LinesToCross,
    streams: LinesToCross,
) -> Iterator[Cost]:
    prices, road = settings.costs, settings.road
    if settings.topsoil:
        yield TopsoilCost(settings.topsoil.price)
    yield WallCost(prices.wall) if prices.wall else UnpricedWalls(prices)
    yield PavementCost(prices.pavement)
    if road.pavement:
        yield LayerCost(road)
    if road.widening:
        yield WideningCost(prices.pavement / road.width)
    if prices.land or site.land:
        yield LandCost(site.land, prices.land)
    if site.crossings:
        yield CrossingCost(crossings)
    if settings.structure_tables:
        yield StructureCost(settings, strata[-1].price)
    if settings.culverts and site.streams:
        yield CulvertCost(streams, terrain, settings.culverts, road)
    if (zones := Zones(site.zones)).gives(*PRICES):
        yield ZoneCost(zones, prices, strata)
    traffic = TrafficCost(settings) if settings.traffic else None
    if traffic is not None:
        yield traffic
    if settings.carbon:
        yield CarbonCost(settings, traffic)
