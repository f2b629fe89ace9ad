"""The expected values are AASHTO's, in feet."""

import pytest


@pytest.mark.parametrize(
    ("mph", "crest", "sag", "radius"),
    [(25, 12, 26, 144), (50, 84, 96, 833), (52, 114, 115, 949), (80, 384, 231, 3048)],
)
def test_a_us_study_takes_the_us_tables(site, mph, crest, sag, radius):
    inputs = site.read(units="us", road__reach=60, standards={"design_speed": mph})
    standards = inputs.problem.settings.standards
    feet = [
        value / 0.3048 for value in (standards.min_k_crest, standards.min_k_sag, standards.min_vertical_curve)
    ]
    assert feet == pytest.approx([crest, sag, 3 * mph])
    assert standards.min_radius / 0.3048 == pytest.approx(radius, abs=0.5)


def test_a_us_study_may_ask_for_the_metric_tables(site):
    inputs = site.read(units="us", road__reach=60, standards={"design_speed": 25, "speed_tables": "metric"})
    assert inputs.problem.settings.standards.min_radius == pytest.approx(40.2336**2 / (127 * (0.06 + 0.19)))


@pytest.mark.parametrize(("units", "speed"), [("us", 85), ("metric", 125)])
def test_a_speed_beyond_the_tables_is_refused(site, units, speed):
    assert "120 km/h and 80 mph" in site.refusal(
        units=units, road__reach=60, standards={"design_speed": speed}
    )
