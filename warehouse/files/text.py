"""The one place where a user's file becomes text."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from hao_core.errors import InputError
from warehouse.common.journal import Journal
from warehouse.files.code_pages import WESTERN, decodes, foreign_words, guess_code_page, guess_note
from warehouse.files.limits import check_size
from warehouse.files.unfinished import cut_short, unreadable

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLOCK = 1 << 20  # characters
_SCANNED_BLOCKS, _SAMPLED_BLOCKS = 200, 4  # searched for words outside ASCII, and sampled if they have any
_WESTERN_NAMES = ("ascii", "iso8859-1", "iso8859-15", WESTERN)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w-]+)")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Digits and separators are the same in every Windows code page, so a wrong guess can only garble a name.
codecs.register_error("hao-windows", _as_windows_1252)


def first_bytes(path: Path, count: int = 4096) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise unreadable(path, error) from error


def encoding_of(head: bytes) -> str:
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    for zeros, others, name in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and not others.count(0):
            return name
    if declared := _DECLARED.match(head):
        name = declared[1].decode()
        try:
            # A file that was saved again keeps a declaration of UTF-16 that is no longer true.
            if b"<?xml".decode(name) == "<?xml":
                return name
        except (LookupError, UnicodeError):
            pass
    return "utf-8"


def words_in(path: Path) -> list[bytes]:
    """A sample of the file's words that have a byte outside ASCII."""
    try:
        with path.open("rb") as file:
            blocks = islice(iter(lambda: file.read(_BLOCK) + file.readline(_BLOCK), b""), _SCANNED_BLOCKS)
            foreign = islice((block for block in blocks if not block.isascii()), _SAMPLED_BLOCKS)
            return foreign_words(
                b"\n".join(line for b in foreign for line in b.splitlines() if not line.isascii())
            )
    except OSError as error:
        raise unreadable(path, error) from error


def true_encoding(path: Path, stated: str, words: list[bytes], journal: Journal | None) -> str:
    """The stated encoding, unless the words show another. Programs state UTF-8 or Western unasked."""
    name = codecs.lookup(stated).name
    if not words or name.startswith(("utf-16", "utf-32", "utf-8-sig")):
        return stated
    if name not in _WESTERN_NAMES and all(decodes(word, stated) for word in words):
        return stated
    page = guess_code_page(words, journal.names if journal else ())
    if journal:
        journal.note(*guess_note(path.name, page, words))
    return stated if page == WESTERN else page


def decoded(path: Path, data: bytes, journal: Journal) -> str:
    """The text of a member of the archive at `path`."""
    encoding = true_encoding(path, encoding_of(data[:4096]), foreign_words(data[: 4 * _BLOCK]), journal)
    return data.decode(encoding, "hao-windows")


def text_blocks(path: Path, most: int, journal: Journal | None = None) -> Iterator[str]:
    """The file in pieces, with every kind of line end as a newline. `most` limits its bytes."""
    encoding = encoding_of(first_bytes(path))
    check_size(path, most)
    encoding = true_encoding(path, encoding, words_in(path), journal)
    size = path.stat().st_size
    try:
        with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, "hao-windows") as file:
            while block := file.read(_BLOCK):
                if "\0" in block:
                    if block.endswith("\0" * 4):
                        raise cut_short(path, "it ends in empty bytes")
                    raise InputError(f"{path}: is not text, nor any other kind of file that fits here.")
                yield block.replace("\ufeff", "").replace("\x1a", "")
                if journal:
                    journal.reading(path, raw.tell() / max(size, 1))
    except OSError as error:
        raise unreadable(path, error) from error
    except UnicodeError as error:
        raise InputError(f"{path}: is not {encoding} text ({error}). Save it as UTF-8.") from error


def read_text(path: Path, most: int, journal: Journal | None = None) -> str:
    return "".join(text_blocks(path, most, journal))
