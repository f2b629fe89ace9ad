"""The start of a file, from which its format is recognized."""

import re
import zipfile
from functools import cached_property
from pathlib import Path

from warehouse.files.text import encoding_of, first_bytes
from warehouse.files.unfinished import cut_short

_UNREADABLE = {
    b"AC10": "a DWG drawing. Save it as DXF, or export LandXML",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook or a DGN drawing. Save it as .xlsx, DXF or LandXML",
    b"%PDF": "a PDF. Export the data itself",
    b"\x1f\x8b": "compressed with gzip. Unpack it",
    b"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with git lfs pull",
}


class FileHead:
    """Content decides the format, since `.asc`, `.txt` and `.xml` each mean several things."""

    def __init__(self, path: Path) -> None:
        self.path, self.data = path, first_bytes(path, 1 << 16)
        if not self.data.strip():
            raise cut_short(path, "it is empty")
        if len(self.data) < 8 and self.data[:1] in b"IML":  # the start of a TIFF or a LAS file
            raise cut_short(path, f"it holds only {len(self.data)} bytes")

    @cached_property
    def text(self) -> str:
        """From the first character that is not blank."""
        return self.data.decode(encoding_of(self.data), "ignore").lstrip("\ufeff \t\r\n")

    @cached_property
    def xml_root(self) -> str | None:
        """The name of the root element, without its prefix. None if the file is not XML."""
        if not self.text.startswith("<"):
            return None
        root = re.search(r"<(?:[\w.-]+:)?(\w+)", re.sub(r"<!--.*?(-->|$)", "", self.text, flags=re.DOTALL))
        return root[1] if root else ""

    def has_root(self, name: str) -> bool:
        return (self.xml_root or "").lower() == name.lower()

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\3\4")

    @cached_property
    def members(self) -> list[str]:
        """The names in a zip archive; none for any other file."""
        if not self.is_zip:
            return []
        try:
            with zipfile.ZipFile(self.path) as archive:
                return archive.namelist()
        except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
            raise cut_short(self.path, str(error)) from error

    def has_member(self, suffix: str) -> bool:
        return any(name.lower().endswith(suffix) for name in self.members)

    @property
    def foreign(self) -> str | None:
        """What the file is and what to do about it, if it is clearly neither a grid nor a table."""
        for signature, what in _UNREADABLE.items():
            if self.data.startswith(signature):
                return what
        if self.is_zip:
            return "a zip archive. Unpack it and name the file inside, or save it as .xlsx"
        if self.xml_root is not None:
            return (
                f"XML that starts with <{self.xml_root}>. hao reads LandXML, KML, GPX and VRT; "
                "export one of those"
            )
        return None
