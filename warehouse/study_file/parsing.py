"""TOML as people type it: with Windows paths, and with the slips that a word processor adds."""

import re
import tomllib
from pathlib import Path
from typing import Any

from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.files.code_pages import SCRIPTS, WESTERN
from warehouse.files.limits import STUDY_BYTES
from warehouse.files.text import read_text, words_in

_STRING = r""""[^"\n]*"|'[^'\n]*'"""
_PATHS = re.compile(rf"""\bpath\s*=\s*(?:{_STRING}|\[(?:{_STRING}|#[^\n]*\n|[\s,])*+\])""")
_CAUSES = (
    (r"[\u201c\u201d\u201e\u2018\u2019]", "Use straight quotes"),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point, and no commas"),
    (r"=\s*-?\d+\+\d", 'Put a station in quotes, as in "1+250.00"'),
    (r"=\s*-?\.\d", "Put a 0 before the decimal point"),
    (r"=\s*-?[\d.]+\s*[a-zA-Z%:]", "Give one number alone, with no unit"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case"),
    (r"\\", "Put text that has a backslash in 'single quotes'"),
    (r"""=\s*[^\s\d"'\[{+-]""", "Put text in quotes"),
)


def _with_slashes(match: re.Match[str]) -> str:
    r"""In "survey\new.tif" TOML would see a line break, so backslashes go before it looks."""
    text = re.sub(r"""(?<=["'])\\{2,}""", "//", match[0])
    return re.sub(r"\\\\|\\(?!u[0-9a-fA-F]{4})", "/", text)


def _journal_for(path: Path) -> Journal:
    """It holds the names of the files by the study, since the right code page spells one of them."""
    words = words_in(path)
    spellings = {word.decode(page, "ignore") for word in words for page in (WESTERN, *SCRIPTS)}
    try:
        beside = [entry for entry in path.parent.iterdir() if words]
        inside = [
            inner for entry in beside if entry.is_dir() and entry.name.isascii() for inner in entry.glob("*")
        ]
    except OSError:
        return Journal()
    names = [entry.stem for entry in beside + inside]
    return Journal(
        names=[name for name in names if any(len(word) > 1 and word in name for word in spellings)]
    )


def study_notes(path: Path | None) -> list[str]:
    """Says so if the code page of a study file is a guess."""
    if path is None or not path.is_file():
        return []
    journal = _journal_for(path)
    read_text(path, STUDY_BYTES, journal)
    return journal.notes


def read_toml(path: Path) -> str:
    """The text, with those slips mended."""
    text = read_text(path, STUDY_BYTES, _journal_for(path)).replace("\u00a0", " ").replace("\u2212", "-")
    return _PATHS.sub(_with_slashes, text)


def read_tables(path: Path) -> dict[str, Any]:
    text = read_toml(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        number = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip()[:200] if number else ""
        cause = next((fix for sign, fix in _CAUSES if re.search(sign, line)), "The file must be TOML")
        where = f", line {number[1]}: {line}" if number else ""
        raise InputError(f"{path}{where}: {error}. {cause}.") from error
