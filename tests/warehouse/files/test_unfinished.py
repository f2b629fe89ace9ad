import pytest

from hao_core.errors import InputError
from tests.warehouse.sites import landxml, scattered, surface, table
from warehouse.files import limits
from warehouse.files.unfinished import UnfinishedFileError
from warehouse.ingest.inputs import read_inputs

POINTS = table(scattered(), "x,y,z")


@pytest.mark.parametrize(
    "more", ["500001.000,5000001.000,200.0100\n", "5000"], ids=["whole row", "part of a row"]
)
def test_a_file_that_grows_during_the_read_may_be_tried_again(site, more):
    path = site.write("points.csv", POINTS)
    pending = [more]

    def copy_on(label, share):
        if "points.csv" in label and pending:
            with path.open("a") as file:
                file.write(pending.pop())

    with pytest.raises(UnfinishedFileError, match=r"points\.csv: changed"):
        read_inputs(site.study, overrides={"terrain.path": "points.csv"}, progress=copy_on)


@pytest.mark.parametrize(
    "content",
    [POINTS[:-3], POINTS[:-7], POINTS[:-12], POINTS + "\0" * 999, "", landxml(surface())[:-30]],
    ids=["in decimals", "in digits", "in a row", "space set aside", "empty", "xml"],
)
def test_a_file_that_was_cut_is_refused_for_good(site, content):
    with pytest.raises(InputError, match="cut short") as caught:
        site.read(site.write("survey.txt", content))
    assert not isinstance(caught.value, UnfinishedFileError)


def test_a_grid_cut_beyond_the_corridor_is_refused(site):
    path = site.raster("long.tif", box=(0, -3000, 400, 350))
    path.write_bytes(path.read_bytes()[:-4000])
    assert "cut short" in site.refusal(path)


def test_limits_are_named(site, monkeypatch):
    site.write("points.csv", POINTS)
    monkeypatch.setattr(limits, "POINTS_HELD", 1000)
    assert "over 1,000 rows" in site.refusal("points.csv")
    monkeypatch.setattr(limits, "CELLS_HELD", 100)
    assert "over 100 cells" in site.refusal()
