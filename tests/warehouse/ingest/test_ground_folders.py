"""Tiles as they are delivered, and files that are not all there."""

import errno
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pyproj
import pytest
import rasterio
import shapely

from flows.cli.init import init
from hao_core.errors import InputError
from tests.warehouse.sites import SURVEY_FOOT, assert_plane, plane, said, scattered, table
from tests.warehouse.surveys.test_ground_linework import write_map
from warehouse.ingest.describing import describe
from warehouse.ingest.inputs import read_inputs
from warehouse.runs.faults import may_pass
from warehouse.study_file.fingerprint import fingerprint


@pytest.fixture
def tiles(site):
    for name, text in {
        "w.tfw": "5\n0\n0\n-5\n500002.5\n5000347.5\n",
        "w.tif.aux.xml": "<PAMDataset/>",
        "._w.tif": "\0\5\x16\7",
        "Thumbs.db": "\0",
        "delivery.txt": "Flown in 2021.\nGround to 0.1 m.\n",
        "report.pdf": "%PDF-1.4",
        "w_meta.xml": f"<metadata>{'<about/>' * 50}</metadata>",
    }.items():
        site.write(f"dem/{name}", text)
    site.raster("dem/w.tif", box=(0, 0, 200, 350))
    site.raster("dem/e.tif", box=(200, 0, 400, 350))
    site.raster("dem/z_shade.tif", lambda x, y: np.full(x.shape, 180, np.uint8))
    write_map(site.folder / "dem" / "index.shp", [shapely.box(0, 0, 9, 9)], tile=[1])
    return site.folder / "dem"


@pytest.mark.parametrize("written", ["dem", "dem/", "DEM\\", "dem/*", "dem/*.*"])
def test_only_the_surveys_in_a_folder_are_read(site, tiles, written):
    inputs = site.read(written)
    assert_plane(inputs)
    assert said(inputs, 'read from "e.tif", "w.tif", and not')
    assert said(inputs, "z_shade.tif")


def test_the_studys_own_folder_may_be_the_ground(site):
    assert_plane(site.read("."))
    assert 'baseline.path = "." is a folder' in site.refusal(baseline=".")


def test_a_damaged_tile_is_not_passed_over(site, tiles):
    (tiles / "e.tif").write_bytes((tiles / "e.tif").read_bytes()[:900])
    assert "e.tif: is cut short" in site.refusal("dem")


def test_init_inspect_and_the_fingerprint_take_a_folder(site, tiles):
    init(tiles, site.folder / "road.csv", out=(study := site.folder / "first.toml"))
    assert_plane(read_inputs(study))
    assert {"e.tif: raster", "w.tif: raster"} <= set(describe(tiles))
    before = fingerprint(study)
    site.write("dem/later.txt", table(scattered()))
    assert {name for name, _ in fingerprint(study)} - {name for name, _ in before} == {"later.txt"}


@pytest.mark.parametrize("variable", ["PROJ_LIB", "PROJ_DATA"])
def test_another_programs_proj_database_costs_no_raster_its_crs(site, variable):
    path = site.raster("feet.tif", unit=SURVEY_FOOT, crs="EPSG:2264")
    code = (
        "import sys, pathlib, warehouse.ingest.describing as d; print(d.describe(pathlib.Path(sys.argv[1])))"
    )
    environment = os.environ | {variable: pyproj.datadir.get_data_dir()}
    done = subprocess.run(
        [sys.executable, "-c", code, path], env=environment, capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == str(describe(path))
    assert "EPSG:2264" in done.stdout


def fault_of(site, terrain):
    with pytest.raises(InputError) as caught:
        site.read(terrain)
    return caught.value


@pytest.mark.parametrize("tags_last", [False, True])
def test_a_geotiff_whose_copy_has_paused_is_tried_again_but_not_an_old_one(site, monkeypatch, tags_last):
    path = site.raster("copy.tif", plane)
    if tags_last:
        with rasterio.open(path, "r+") as raster:
            raster.update_tags(source="a survey")
    whole = path.read_bytes()
    for size in (0, 2, 6, 100, 300, len(whole) // 2, len(whole) - 100, len(whole) - 5):
        path.write_bytes(whole[:size])
        assert may_pass(fault_of(site, path)), size
    tomorrow = time.time() + 86_400
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    assert not may_pass(fault_of(site, path))


@pytest.mark.parametrize("written", ["share/a.tif", "share/dem/*.tif", "share"])
@pytest.mark.parametrize("number", [None, errno.EHOSTDOWN, errno.ESTALE, errno.ENOTCONN])
def test_a_dropped_share_is_tried_again(site, monkeypatch, written, number):
    (site.folder / "share").mkdir()  # all that is left of one that is no longer mounted
    stat = Path.stat

    def failing(path, **options):
        if "share" in path.parts:
            raise OSError(number, "The share is gone")
        return stat(path, **options)

    if number:
        site.write("share/other.tif", "")
        monkeypatch.setattr(Path, "stat", failing)
    assert may_pass(fault_of(site, written))


@pytest.mark.parametrize("written", ["grund.tif", "nowhere/ground.tif", "*.tiff"])
def test_a_wrong_name_is_not_tried_again(site, written):
    assert not may_pass(fault_of(site, written))
