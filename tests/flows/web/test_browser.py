import os

import pytest
from lxml import etree
from playwright.sync_api import expect

from flows.cli import main
from tests.flows.driving import design_in
from tests.studies import write_ground
from tools.browsing import CHROMIUM, chromium, editor_page, grab, wait_for

NAME = "<img src=x onerror=alert(1)>"


def cost_on(page):
    wait_for(page, "exact")
    return int(page.inner_text("#cost").replace(",", ""))


@pytest.mark.skipif(not CHROMIUM and not os.environ.get("HAO_NEEDS_BROWSER"), reason="no Chromium on PATH")
def test_from_a_bare_dem_to_a_saved_study_and_its_landxml(tmp_path):
    write_ground(tmp_path / "ground.tif")
    errors, requests = [], []
    with (
        chromium() as browser,
        editor_page(browser, tmp_path / "ground.tif", "--set", f"name={NAME}") as page,
    ):
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        assert page.inner_text("h1") == NAME

        page.click("[data-tool=points]")
        for x, y in ((250, 260), (420, 240), (580, 240), (750, 260)):
            page.click("#map", position={"x": x, "y": y})
        page.keyboard.press("Escape")
        drawn = cost_on(page)

        x, y = grab(page, "PI 1")
        page.mouse.move(x, y + 40, steps=8)
        wait_for(page, "estimate")
        expect(page.locator("#cost")).not_to_contain_text(f"{drawn:,}", timeout=60_000)
        page.mouse.up()
        dragged = cost_on(page)
        assert dragged != drawn

        page.keyboard.press("Control+z")
        assert cost_on(page) == drawn
        page.click("#redo")
        page.focus('.handle[title="PI 2"]')
        page.keyboard.press("Shift+ArrowDown")
        page.fill('[name="Radius, m"]', "40")
        page.keyboard.press("Tab")
        shown = cost_on(page)
        assert shown not in (drawn, dragged)

        page.reload()
        assert (cost_on(page), page.inner_text("#saved")) == (shown, "Not saved")
        assert not (tmp_path / "study.toml").exists()
        page.click("button:text-is('Save')")
        expect(page.locator("#saved")).to_have_text("Saved")

        page.click("[data-tab=files]")
        page.click("#export")
        with page.expect_download() as download:
            page.click("a:text-is('alignment.xml')")
        alignment = next(etree.parse(download.value.path()).iter("{*}Alignment"))
        assert all(url.startswith((page.url, "data:")) for url in requests)

    assert errors == []
    assert main(["evaluate", str(tmp_path / "study.toml"), "--out", str(tmp_path / "out")]) == 0
    road = design_in(tmp_path / "out")["baseline"]
    assert round(road["cost"]) == shown
    assert float(alignment.get("length")) == pytest.approx(road["length"], abs=1e-3)
    assert [float(curve.get("radius")) for curve in alignment.iter("{*}Curve")] == [15, 40]
