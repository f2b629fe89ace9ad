"""Drives the editor in Chromium, for the tests, the benchmark and the pictures."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
]


@contextmanager
def chromium() -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET) as browser,
    ):
        yield browser


@contextmanager
def editor_page(browser: Browser, file: Path, *arguments: str) -> Iterator[Page]:
    """A laptop's screen with `hao edit FILE` on it, run in that file's folder."""
    command = [sys.executable, "-m", "flows.cli", "edit", file.name, "--no-browser", *arguments]
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    with psutil.Popen(
        command, cwd=file.parent, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            page = browser.new_page(viewport={"width": 1366, "height": 700})
            page.set_default_timeout(120_000)
            page.goto(re.findall(r"http://\S+", process.stdout.readline())[0])
            page.wait_for_selector(".leaflet-image-layer")
            yield page
        finally:
            for member in [*process.children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()


def wait_for(page: Page, standing: str) -> None:
    page.wait_for_selector(f"body[data-standing={standing}]")


def grab(page: Page, name: str) -> tuple[float, float]:
    """Presses the mouse on a handle, and returns where."""
    box = page.locator(f'.handle[title="{name}"]').bounding_box()
    assert box is not None
    page.mouse.move(x := box["x"] + box["width"] / 2, y := box["y"] + box["height"] / 2)
    page.mouse.down()
    return x, y
