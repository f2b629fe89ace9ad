import os

import pytest

from tests.warehouse.cases import MAKERS
from tools.browsing import CHROMIUM, chromium


def markers(page):
    return [page.get_attribute(f"#{view} .marker", "d") for view in ("plan", "profile", "mass")]


def point_at(page, view, share):
    page.locator(f"#{view}").scroll_into_view_if_needed()
    box = page.locator(f"#{view}").bounding_box()
    page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
    return box["x"] + share * box["width"]


def go_to(page, station):
    page.fill("#go", station)
    page.press("#go", "Enter")
    return page.inner_text("#station")


def check_the_marker_follows_the_pointer(page):
    for view, share in (("profile", 0.3), ("plan", 0.7), ("mass", 0.5)):
        before, station = markers(page), page.inner_text("#station")
        x = point_at(page, view, share)
        assert all(old != new for old, new in zip(before, markers(page), strict=True))
        assert page.inner_text("#station") != station
        if view != "plan":
            marker = page.locator(f"#{view} .marker").bounding_box()
            assert marker["x"] + marker["width"] / 2 == pytest.approx(x, abs=4)


def check_zoom(page):
    for view in ("plan", "profile"):
        whole = page.get_attribute(f"#{view} .road", "d")
        page.click(f"[data-for={view}] [data-zoom='0.5']")
        assert page.get_attribute(f"#{view} .road", "d") != whole
        page.click(f"[data-for={view}] [data-zoom='0']")
        assert page.get_attribute(f"#{view} .road", "d") == whole


@pytest.mark.skipif(not CHROMIUM and not os.environ.get("HAO_NEEDS_BROWSER"), reason="no Chromium on PATH")
def test_the_page_works_offline(cases):
    assert CHROMIUM
    addresses = {name: (cases(name).folder / "report.html").as_uri() for name in MAKERS}
    errors, requests = [], []
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", errors.append)
        page.on("request", lambda request: requests.append(request.url))
        for name, address in addresses.items():
            page.goto(address)
            check_the_marker_follows_the_pointer(page)
            if name == "everything":
                check_zoom(page)
                assert page.pdf().startswith(b"%PDF")
            if name == "feet":
                assert go_to(page, "21+50") == "21+50.00"
                assert go_to(page, "17+00") == "21+50.00"  # in the gap of the equation
            if name == "straight":
                assert go_to(page, "0+120") == "0+120.00"
                assert (
                    page.inner_text("#readout") == "Road 100.00 m, ground 100.00 m. Cut 1.1 m², fill 1.3 m²."
                )
    assert errors == []
    assert len([url for url in requests if not url.startswith("data:")]) == len(addresses)
    assert all(url.startswith(("file:", "data:")) for url in requests)
