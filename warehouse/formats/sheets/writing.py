"""Frames and numbers the sheets, and writes them as a PDF."""

import warnings
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages

from warehouse.common.safe_text import one_line
from warehouse.delivery.delivery import Delivery
from warehouse.formats.sheets.cross_sections import cross_section_sheets
from warehouse.formats.sheets.paper import BOTTOM, LEFT, RIGHT, TOP
from warehouse.formats.sheets.plan_and_profile import plan_and_profile_sheets

_STRIP = 12.0  # mm


def write_sheets(delivery: Delivery, path: Path) -> None:
    sheets, run = [*plan_and_profile_sheets(delivery), *cross_section_sheets(delivery)], delivery.run
    grid = "not stated" if delivery.grid.crs is None else one_line(delivery.grid.crs.name)
    basis = f"Lengths and elevations in {delivery.units.length_label}. Map grid: {grid}"
    about = {"Title": delivery.title, "Creator": f"hao {run.version}", "CreationDate": run.finished}
    with warnings.catch_warnings(), PdfPages(path, metadata=about) as pages:
        warnings.filterwarnings("ignore", "Glyph .* missing")  # such a letter of a name shows as a box
        for number, paper in enumerate(sheets, 1):
            paper.box("frame", LEFT, BOTTOM, RIGHT, TOP)
            paper.box("frame", LEFT, BOTTOM - _STRIP, RIGHT, BOTTOM)
            paper.text(LEFT + 3, BOTTOM - 4, delivery.title[:60], 10)
            paper.text(LEFT + 3, BOTTOM - 9, f"hao run {run.id}. {basis}"[:170])
            paper.text(LEFT + 165, BOTTOM - 4, paper.subject, 10)
            paper.text(RIGHT - 3, BOTTOM - 4, f"Sheet {number} of {len(sheets)}", 10, anchor=1)
            paper.text(RIGHT - 3, BOTTOM - 9, "To scale when printed on A3 at 100 %", anchor=1)
            pages.savefig(paper.figure())
