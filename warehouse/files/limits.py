"""Limits on size, well above real use, so that a wrong file is refused before it fills the memory."""

from pathlib import Path

from hao_core.errors import InputError

MB = 10**6
STUDY_BYTES = 5 * MB
LINE_FILE_BYTES = 200 * MB
SPREADSHEET_BYTES = 1000 * MB  # unpacked
DXF_BYTES = 500 * MB
SURVEY_TEXT_BYTES = 4000 * MB
LINE_CHARACTERS = MB
POINTS_HELD = 50_000_000
CELLS_HELD = 250_000_000
PRICE_CELLS = 100_000_000
LINE_VERTICES = 1_000_000
CURVES = 5000
HALF_WIDTH = 10_000.0  # m
LARGEST_NUMBER = 1e10  # millimetres on a grid with a zone prefix stay near this


def check_size(path: Path, most: int, size: int | None = None) -> None:
    size = path.stat().st_size if size is None else size
    if size > most:
        raise InputError(
            f"{path}: holds {size / MB:,.0f} MB, and hao reads at most {most / MB:,.0f} MB of such a file. "
            "Export only the part near the road."
        )


def check_count(path: Path, count: float, most: int, things: str) -> None:
    if count > most:
        raise InputError(f"{path}: has over {most:,} {things}, which is hao's limit. Thin it, or split it.")
