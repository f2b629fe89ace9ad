"""Names in files that were saved in a Windows code page, and do not say which."""

import ezdxf
import numpy as np
import pytest

from tests.warehouse.lines.test_line_pieces import draw_road
from tests.warehouse.lines.test_lines import POINTS, STREAM, write_layer
from tests.warehouse.sites import (
    SETTINGS,
    alignment,
    assert_plane,
    assert_road,
    landxml,
    said,
    scattered,
    table,
)
from warehouse.files.text import read_text

NAMES = {
    "cp1251": [
        "Лесная дорога",
        "Ось",
        "Подъезд 1",
        "ПК",
        "Дорога №5",
        "Під'їзд",
        "Земля",
        "ДОРОГА",
        "ОсьДороги",
        "ЛЕСНАЯ ДОРОГА",
    ],
    "cp932": [
        "林道",
        "中心線",
        "県道12号",
        "ルート1",
        "現況地形",
        "計画ソ表",
        "本線",
        "地形",
        "計画",
        "岩",
        "ﾙｰﾄA 路線",
    ],
    "cp936": ["道路中心线", "主线", "林区公路"],
    "cp950": ["道路中心線", "產業道路"],
    "cp949": ["임도 노선", "중심선"],
    "cp1250": ["Droga leśna Łódź", "Lesní cesta Křivoklát"],
    "cp1252": [
        "Höhe",
        "Forêt d'Écouves",
        "Straße",
        "Väylä Ää",
        "Camiño",
        "“Old” road",
        "Skogsbilvei Ås",
        "Conceição",
        "Ø",
    ],
}
CASES = [(page, name) for page, names in NAMES.items() for name in names]
ONE_EACH = [(page, names[0]) for page, names in NAMES.items()]


@pytest.mark.parametrize(("page", "name"), CASES)
def test_one_name_is_enough_to_tell_the_code_page(tmp_path, page, name):
    text = f'name = "{name}"\nwidth = 6\n'
    (path := tmp_path / "a.txt").write_bytes(text.encode(page))
    assert read_text(path, 1000) == text


@pytest.mark.parametrize(("page", "name"), ONE_EACH)
def test_a_study_names_itself_and_its_files(site, page, name):
    (site.folder / "road.csv").rename(site.folder / f"{name}.csv")
    text = f'name = "{name}"\n[terrain]\npath = "ground.tif"\n[baseline]\npath = "{name}.csv"\n{SETTINGS}'
    site.write("study.toml", text.encode(page))
    inputs = site.read()
    assert inputs.name == name
    assert said(inputs, f"code page {page[2:]}") == (page != "cp1252")


@pytest.mark.parametrize(("page", "name"), ONE_EACH)
def test_an_alignment_is_found_by_name(site, page, name):
    text = landxml(alignment(attributes=f'name="{name}"') + alignment(attributes='name="B"'))
    assert_road(site.read(baseline=site.write("a.xml", text.encode(page)), baseline__name=name))


@pytest.mark.parametrize(("page", "name"), ONE_EACH)
def test_a_layer_of_a_drawing_that_states_the_wrong_page_is_found(site, page, name):
    drawing = ezdxf.new("R2000")
    draw_road(drawing.modelspace(), "PLACEHOLDER")
    drawing.modelspace().add_line(*STREAM)
    drawing.saveas(path := site.folder / "plan.dxf")
    path.write_bytes(path.read_bytes().replace(b"PLACEHOLDER", name.encode(page)))
    assert_road(site.read(baseline=path, baseline__name=name))


@pytest.mark.parametrize(("page", "name"), ONE_EACH)
def test_an_attribute_of_a_shapefile_with_no_cpg_is_found(site, page, name):
    write_layer(site.folder / "a.shp", "a", [POINTS, STREAM], ["P" * 40, "other"])
    (site.folder / "a.cpg").unlink()
    site.write("a.dbf", (site.folder / "a.dbf").read_bytes().replace(b"P" * 40, name.encode(page).ljust(40)))
    assert_road(site.read(baseline="a.shp", baseline__where={"kind": name}), 0.02)


@pytest.mark.parametrize(
    ("page", "header", "remark"),
    [("cp1251", "Точка|Восток|Север|Отметка|Код", "земля"), ("cp932", "点名|X|Y|標高|備考", "ポール")],
)
def test_a_table_keeps_its_columns(site, page, header, remark):
    """The second byte of the first letter of the Japanese remark is the bar that divides the cells."""
    rows = np.c_[np.arange(600), scattered(600)]
    text = table(rows, header, "{:.0f}|{:.3f}|{:.3f}|{:.4f}|" + remark)
    assert_plane(site.read(site.write("ground.txt", text.encode(page))))


def test_digits_of_full_width_are_numbers(site):
    wide = {ord(mark): ord(mark) + 0xFEE0 for mark in "0123456789."}
    assert_plane(
        site.read(site.write("a.csv", table(scattered(600), "x,y,z").translate(wide).encode("cp932")))
    )
