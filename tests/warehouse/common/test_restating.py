import re

import pytest

from flows.cli import main
from tests.studies import STUDY, edit, write_study
from warehouse.common.frame import Frame
from warehouse.common.restating import restated

US = Frame(report_units="us", plan_unit=0.3048, start_station=304.8)


@pytest.mark.parametrize(
    ("frame", "text", "expected"),
    [
        (Frame(), "stations 40 to 1,400 need 9.4 m", "stations 40 to 1,400 need 9.4 m"),
        (Frame(start_station=2000), "Along 5 m, from station 1,040.", "Along 5 m, from station 3+040."),
        (US, "Along 762 m, from station 381, a wall", "Along 2,500 ft, from station 22+50, a wall"),
        (US, '929.0 m² of no-go area "5 m pond"', '9,999.7 ft² of no-go area "5 m pond"'),
        (US, "765 m³, between stations 0 and 61.", "1,001 yd³, between stations 10+00 and 12+00."),
        (US, "closed near (3048, 6096) by", "closed near (10000, 20000) by"),
        (US, "within the 2.59 km² that", "within the 1 square miles that"),
        (US, "need 10 m; a.b is 9.144 m", "need 32.81 ft; a.b is 30 ft"),
        (US, "need K 1 m/%; a.b is 3.048 m/%", "need K 3.28 ft/%; a.b is 10 ft/%"),
        (US, "need 9.4 %; 3 more", "need 9.4 %; 3 more"),
        (Frame(station_equations=((10, 500),)), "station 40 needs", "station 40 (in m from the start) needs"),
    ],
)
def test_figures_take_the_designers_units_and_stations(frame, text, expected):
    assert restated(text, frame) == expected


def test_the_advice_for_a_study_in_feet_works_as_printed(tmp_path, capsys):
    study = write_study(tmp_path, f'units = "us"\nends.end_elevation = 460\n{STUDY}')

    assert main(["evaluate", str(study)]) == 3
    (needed,) = re.findall(
        r"0\+00 to 11\+5\d need ([\d.]+) ft; ends.end_elevation is 460 ft", capsys.readouterr().err
    )

    edit(study, "= 460", f"= {needed}")
    assert main(["evaluate", str(study)]) == 0
    edit(study, f"= {needed}", f"= {float(needed) + 0.1}")
    assert main(["evaluate", str(study)]) == 3
