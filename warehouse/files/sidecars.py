"""Tells the data in a delivered folder from what comes with it."""

import re
from pathlib import Path

from warehouse.files.text import encoding_of, first_bytes

_SIDECARS = (
    "tfw tifw tiffw wld jgw pgw j2w blw bpw sdw aux ovr msk rrd prj qpj hdr stx clr sgrd mgrd rdc gri "
    "shx dbf cpg sbn sbx qix qmd qml sld lyr lyrx lax lasx lasd gpkg-wal gpkg-shm gpkg-journal dwl dwl2"
)
_PAPERWORK = (
    "pdf doc docx odt rtf md htm html log ini db lnk url md5 sha1 sha256 toml yaml yml py bat sh "
    "jpg jpeg gif bmp svg qgs qgz mxd aprx bak tmp part partial filepart crdownload"
)
_ROW_OF_NUMBERS = re.compile(r"\d[^\w\n]+\d[^\n]*?[^\w\n.]\d")
_NOTICES = re.compile(r"read.?me|licen[cs]e|copyright|metadata|liesmich|lisez.?moi", re.IGNORECASE)


def is_sidecar(path: Path) -> bool:
    """A file that is read with another, or that the system keeps for itself."""
    name = path.name.lower()
    return (
        path.suffix.lower()[1:] in _SIDECARS.split()
        or name.startswith((".", "~$"))
        or name.endswith((".aux.xml", ".shp.xml", ".tif.xml"))
        or name in ("thumbs.db", "desktop.ini")
        or (name.endswith(".adf") and name != "hdr.adf")  # an ArcInfo grid is opened by its header
    )


def is_paperwork(path: Path) -> bool:
    """A report, a licence or metadata. An empty file is not, since it may be data on its way."""
    suffix = path.suffix.lower()[1:]
    if suffix in _PAPERWORK.split() or (_NOTICES.match(path.name) and suffix in ("", "txt", "csv", "xlsx")):
        return True
    if suffix not in ("", "txt", "xml", "json"):
        return False
    head = first_bytes(path, 1 << 16)
    text = head.decode(encoding_of(head), "ignore")
    if not text.strip() or "\0" in text:
        return False
    if suffix == "xml":
        return len(text) > 200 and not re.search(r"<(\w+:)?(landxml|kml|gpx|vrtdataset)", text, re.IGNORECASE)
    if suffix == "json":
        return '"coordinates"' not in text or '"stac_version"' in text
    lines = [line[:200] for line in text.splitlines() if line.strip()]
    rows = sum(bool(_ROW_OF_NUMBERS.search(line)) for line in lines)
    return rows < 0.3 * len(lines) and rows < 20
