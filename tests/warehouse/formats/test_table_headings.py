"""Angles in degrees, minutes and seconds, and headers of more than one row."""

import openpyxl
import pytest

from tests.warehouse.lines.test_lines import DEGREES
from tests.warehouse.sites import FOOT, assert_plane, assert_road, scattered, table
from warehouse.common.journal import Journal
from warehouse.formats.tables.table import read_table


def dms(angle, pattern, letters):
    d, rest = divmod(abs(angle) * 3600, 3600)
    m, s = divmod(rest, 60)
    parts = {"d": int(d), "m": int(m), "s": s, "dm": rest / 60, "dd": abs(angle)}
    return pattern.format(**parts, h=letters[angle < 0], sign="-" * (angle < 0))


PATTERNS = [
    "{d}°{m:02}'{s:07.4f}\"{h}",
    '"{d}°{m:02}\'{s:07.4f}""{h}"',
    "{d}° {m}\u2032 {s:.4f}\u2033 {h}",
    "{d}º{m}'{s:.4f}''{h}",
    "{h}{d}°{m}'{s:.4f}\"",
    "{h} {d} {dm:.6f}",
    "{d}°{dm:.6f}'{h}",
    "{d} {m} {s:.4f} {h}",
    "{sign}{d} {m} {s:.4f}",
    "{sign}{d}:{m:02}:{s:07.4f}",
    "{d}-{m:02}-{s:07.4f}{h}",
    "{sign}{d}°{m}'{s:.4f}\"",
    "{d}d{m}'{s:.4f}\"{h}",
    "{dd:.8f}{h}",
    "{sign}{dd:.8f}°",
]


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("place", [(9.1, 45.2), (-0.4, -33.9), (-122.3, 0.2)], ids=str)
def test_angles_are_read_as_people_write_them(tmp_path, pattern, delimiter, place):
    spots = [(place[0] + n * 1.3e-4, place[1] - n * 0.7e-4) for n in range(25)]
    rows = [[f"P{n}", dms(y, pattern, "NS"), dms(x, pattern, "EW")] for n, (x, y) in enumerate(spots)]
    text = "".join(delimiter.join(row) + "\n" for row in [["Point", "Latitude", "Longitude"], *rows])
    (path := tmp_path / "a.csv").write_text(text.replace(".", ",") if delimiter == ";" else text, "utf-8")
    read = read_table(path, "baseline", 10**6, Journal()).stacked("x", "y")
    assert read.tolist() == [pytest.approx(spot, abs=1e-7) for spot in spots]


@pytest.mark.parametrize(
    ("header", "pattern", "encoding"),
    [
        ("Lat,Lon", PATTERNS[0], "cp1252"),
        ("", PATTERNS[0], "utf-8"),
        ("Lat deg,Lat min,Lat sec,NS,Lon deg,Lon min,Lon sec,EW", "{d},{m},{s:.4f},{h}", "utf-8"),
        ("Latitude,,,Longitude,,\nDeg,Min,Sec,Deg,Min,Sec", "{d},{m},{s:.4f}", "utf-8"),
    ],
)
def test_a_road_in_degrees_minutes_and_seconds(site, header, pattern, encoding):
    rows = [(dms(y, pattern, "NS"), dms(x, pattern, "EW")) for x, y in DEGREES.tolist()]
    assert_road(site.read(baseline=site.write("a.csv", table(rows, header, "{},{}").encode(encoding))), 0.03)


def test_an_angle_that_cannot_exist_is_refused_with_its_line(site):
    rows = [(dms(y, PATTERNS[0], "NS"), dms(x, PATTERNS[0], "EW")) for x, y in DEGREES.tolist()]
    rows[5] = ("45°75'00.0\"N", rows[5][1])
    assert "line 7" in site.refusal(baseline=site.write("a.csv", table(rows, "Lat,Lon", "{},{}")))


HEADERS = [
    "Point,Coordinates,,Elevation\n,Easting,Northing,",
    "Site survey\n\nPoint,Coordinates (m),,Elevation (m)\n,X,Y,",
    "Point,Easting,Northing,Ground\nNo,(m),(m),level",
    "Point,Grid,Grid,Reduced\nNo,Easting,Northing,Level",
    "Point,Position,,Height\n,East,North,\n,m,m,m",
    "No,Easting,Northing,\n,,,Elevation",
    "Point,UTM 32N,,Elevation\nID,E,N,m a.s.l.",
]


@pytest.mark.parametrize("header", HEADERS)
@pytest.mark.parametrize("name", ["ground.csv", "ground.xlsx"])
def test_a_header_may_run_over_several_rows(site, header, name):
    rows = [[number, *point] for number, point in enumerate(scattered(600).tolist(), 1)]
    if name.endswith("csv"):
        site.write(name, table(rows, header, "{},{:.3f},{:.3f},{:.4f}"))
    else:
        book = openpyxl.Workbook()
        for row in [*([cell or None for cell in line.split(",")] for line in header.split("\n")), *rows]:
            book.active.append(row)
        book.save(site.folder / name)
    assert_plane(site.read(name))


def test_units_in_either_row_of_a_header_count(site):
    rows = scattered(600) / [1, 1, FOOT]
    for header in ("Coordinates (m),,Elevation (ft)\nEasting,Northing,", "Plan,,Elevation\nE (m),N (m),ft"):
        assert_plane(site.read(site.write("ground.csv", table(rows, header))))
