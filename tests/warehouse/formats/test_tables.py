import numpy as np
import openpyxl
import pytest

from tests.warehouse.sites import CORNERS, FOOT, assert_plane, assert_road, said, scattered, table

POINTS = scattered()
CLEAN = table(POINTS, "x,y,z")
NUMBERED = np.c_[np.arange(1, len(POINTS) + 1), POINTS]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")

FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "code page": CLEAN.replace("x,y,z", "Rechtswert,Hochwert,Höhe").encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "decimal commas": EUROPEAN,
    "decimal commas and blanks": EUROPEAN.replace(";", " "),
    "tabs": CLEAN.replace(",", "\t"),
    "padded title and footer": f"Job 12 of 2024,,\n,,\n{CLEAN}\nTotal,1500,\nChecked by AB,,\n",
    "blank rows": CLEAN.replace("0\n", "0\n\n"),
    "synonyms in another order": table(POINTS[:, ::-1], "ELEV (m), Northing, Easting", "{:.4f}, {}, {}"),
    "thousands": table(POINTS, "E,N,Z", '"{:,.3f}","{:,.3f}",{:.4f}'),
    "a row of units": CLEAN.replace("z\n", "z\nm,m,m\n"),
    "every point twice": CLEAN + CLEAN,
    "no header": table(POINTS, pattern="{:.3f}  {:.3f}  {:.4f}"),
    "PENZD": table(NUMBERED, pattern="{:.0f},{},{},{},TOP OF BANK, 2"),
    "numbers as decimals": table(NUMBERED, pattern="{:.1f},{},{},{}"),
    "PNEZD": table(NUMBERED, pattern="CP{0:.0f} {2} {1} {3} EDGE OF ROAD"),
    "x is north": table(POINTS[:, [1, 0, 2]], "X,Y,H"),
    "no-data heights": f"{CLEAN}500200.000,5000100.000,-9999\n500201.000,5000101.000,\n500202,5000100,0\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_ground_of_the_clean_file(site, form):
    site.write("road.csv", table(np.c_[CORNERS, [0, 50, 0]], "x (m),y (m),radius"))
    clean = site.read(site.write("clean.txt", CLEAN)).problem.terrain
    inputs = site.read(site.write("other.txt", FORMS[form]))
    assert_plane(inputs)
    assert np.array_equal(inputs.problem.terrain.vertices, clean.vertices)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("500200.0,5000100.0,2O4.1", '"2O4.1" for z'),
        ("500200.0,5000100.0", "cut short"),
        ("500200,5,5000100,5,204,1", "decimal marks"),
        ("second day", "more rows follow"),
        ('"500,200",5000100.0,204.1', "not a number with a decimal point"),
    ],
)
@pytest.mark.parametrize("number", [2, 900])
def test_a_bad_row_is_named_by_line_and_cause(site, row, cause, number):
    lines = CLEAN.split("\n")
    lines.insert(number - 1, row)
    message = site.refusal(site.write("points.csv", "\n".join(lines)))
    assert f"points.csv, line {number}:" in message
    assert cause in message


def test_a_workbook_is_read_from_its_one_sheet_of_numbers(site):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the survey"])
    sheet = book.create_sheet("Points")
    for row in [
        ["Survey"],
        [],
        ["Point", "Northing", "Easting", "Elevation"],
        *NUMBERED[::3, [0, 2, 1, 3]].tolist(),
    ]:
        sheet.append(row)
    book.save(site.folder / "points.xlsx")
    assert_plane(site.read("points.xlsx"))
    book.copy_worksheet(sheet)
    book.save(site.folder / "points.xlsx")
    assert '"Points", "Points Copy"' in site.refusal("points.xlsx")
    assert_plane(site.read("points.xlsx", terrain__name="Points"))


def test_units_in_a_header_are_used(site):
    text = table(POINTS / [1, 1, FOOT], "Easting [m],Northing [m],Elevation [ft]")
    assert_plane(site.read(site.write("points.csv", text)))


def test_two_heights_at_one_spot_are_reported(site):
    inputs = site.read(site.write("points.csv", f"{CLEAN}500200,5000100,204\n500200,5000100,207\n"))
    assert_plane(inputs)
    assert said(inputs, "204.00 and 207.00")


@pytest.mark.parametrize(
    "text",
    [
        "Road 7\nPI;Easting;Northing;R\nBP;500100;5000100;\nPI1;500300,0;5000100;50,0\nEP;500300;5000250;\n",
        "500100 5000100 0\n500300 5000100 50\n500300 5000100 50\n500300 5000250 0",
        "radius\ty\tx\n0\t5000100\t500100\n50\t5000100\t500300\n0\t5000250\t500300\n\n3 points\n",
    ],
)
def test_baseline_tables(site, text):
    assert_road(site.read(baseline=site.write("road.txt", text)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y,radius\n500100,5000100,0\n500300,5000100,50\n", "line 3: an end has radius 50"),
        ("x,y,radius\n500100,5000100,0\n500300,5000100,-50\n500300,5000250,0\n", "line 3: curve 1"),
        ("x,y,radius\nn/a,n/a,n/a\n500300,5000100,0\n500300,5000250,0\n", "line 2"),
        ("x,y,radius\n500100,5000100,0\n500300,5000100,0\nn/a,n/a,n/a\n", "line 4"),
        ("x,y,radus\n500100,5000100,0\n500300,5000100,50\n500300,5000250,0\n", "Did you mean radius?"),
        ("x,y,radius\n5000100,500100,0\n5000100,500300,0\n", 'baseline.axis_order = "yx"'),
        ("x,y,radius\n", "no rows of numbers"),
    ],
)
def test_bad_baseline_tables(site, text, words):
    assert words in site.refusal(baseline=site.write("road.csv", text))
