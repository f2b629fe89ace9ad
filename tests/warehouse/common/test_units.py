import pytest

from hao_core.study.table import Dimension
from warehouse.common.frame import Frame
from warehouse.common.units import Units

US = Units.of(Frame(report_units="us"))


def test_metric_changes_nothing():
    assert {Units.of(Frame()).size(dimension) for dimension in Dimension} == {1.0}


def test_us_units_are_feet_and_cubic_yards():
    assert US.length(1609.344) == pytest.approx(5280)
    assert US.area(4046.8564224) == pytest.approx(43560)
    assert US.volume(0.764554857984) == pytest.approx(1)
    assert (US.length_label, US.area_label, US.volume_label) == ("ft", "ft²", "yd³")


def test_a_haul_costs_the_same_in_either_system():
    price, volume, run = 0.002, 500, 1200
    in_metres = price * US.size(Dimension.PER_HAUL) * volume * 0.9144**3 * run * 0.3048
    assert in_metres == pytest.approx(price * volume * run)


@pytest.mark.parametrize(
    ("units", "metres", "text"),
    [
        (Units(), 1250, "1+250.00"),
        (Units(), 999.999, "1+000.00"),
        (Units(), -75.932, "-0+075.93"),
        (US, 1250, "41+01.05"),
    ],
)
def test_stations_are_written_as_the_trade_does(units, metres, text):
    assert units.station(metres) == text


def test_shown_stations_jump_at_an_equation():
    frame = Frame(start_station=-100, station_equations=((300, 5000),))
    assert [frame.shown_station(distance) for distance in (0, 299, 310)] == [-100, 199, 5010]
