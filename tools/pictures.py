"""Follows the tutorial, and makes its pictures and the README's from the results: `python -m tools.pictures`.

It needs the `dev` option and Chromium.
"""

import io
import os
import tempfile
from pathlib import Path

from ezdxf.addons.drawing.config import Configuration
from ezdxf.addons.drawing.frontend import Frontend
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from ezdxf.addons.drawing.properties import RenderContext
from ezdxf.filemanagement import readfile
from matplotlib.figure import Figure
from PIL import Image
from playwright.sync_api import Browser

from tools.browsing import chromium, editor_page, grab, wait_for
from tools.examples import ROOT, blocks_of, run_hao

IMAGES = ROOT / "docs" / "images"
# Each picture of a report: the tutorial's folder of results, and the part of the page.
_VIEWS = {
    "routes": ("hao-demo/routes", ".first"),
    "tutorial-baseline": ("baseline", ".pair"),
    "tutorial-saving": ("first", ".first"),
    "tutorial-compliance": ("first", "#compliance"),
    "tutorial-wetland": ("final", ".first"),
}
_DEEP_CUT = "1+460"
_CAD_WINDOW = (752_990, 4_053_195, 753_310, 4_053_365)  # west, south, east, north: around the wetland


def _follow_tutorial(folder: Path) -> None:
    for block in blocks_of(ROOT / "docs" / "tutorial.md"):
        if block.action in ("save as", "add to"):
            block.write(folder)
        for words in block.commands:
            print(*words, flush=True)
            print(run_hao(words, folder))


def _save(name: str, png: bytes) -> None:
    """With a palette, which makes the file much smaller."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    image.quantize(256, Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}.png", optimize=True)


def _report_view(browser: Browser, report: Path, part: str) -> bytes:
    page = browser.new_page(viewport={"width": 1200, "height": 800})
    page.goto(report.as_uri())
    if part == ".pair":
        page.fill("#go", _DEEP_CUT)
        page.press("#go", "Enter")
    return page.locator(part).first.screenshot()


def _cad_view(path: Path) -> bytes:
    drawing, figure, png = readfile(path), Figure(), io.BytesIO()
    axes = figure.add_axes((0, 0, 1, 1))
    backend = MatplotlibBackend(axes, adjust_figure=False)
    Frontend(RenderContext(drawing), backend, Configuration(min_lineweight=0.8)).draw_layout(
        drawing.modelspace()
    )
    west, south, east, north = _CAD_WINDOW
    axes.set(xlim=(west, east), ylim=(south, north), adjustable="box")
    figure.set_size_inches(14, 14 * (north - south) / (east - west))
    figure.savefig(png, dpi=100, facecolor=axes.get_facecolor())
    return png.getvalue()


def make_pictures(folder: Path) -> None:
    """From a folder in which the tutorial was followed."""
    _save("demo", (folder / "hao-demo" / "results" / "design.png").read_bytes())
    _save("tutorial-cad", _cad_view(folder / "final" / "alignment.dxf"))
    with chromium() as browser:
        for name, (results, part) in _VIEWS.items():
            _save(name, _report_view(browser, folder / results / "report.html", part))
        with editor_page(browser, folder / "study.toml") as page:
            wait_for(page, "exact")
            x, y = grab(page, "PI 3")
            page.mouse.move(x + 10, y + 25, steps=10)
            page.wait_for_timeout(1000)
            _save("editor", page.screenshot())


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["HAO_WORKSPACE"] = str(Path(scratch, "workspace"))
        _follow_tutorial(Path(scratch))
        make_pictures(Path(scratch))
    print(f"The pictures are in {IMAGES}. Check each against the tutorial's text.")


if __name__ == "__main__":
    main()
