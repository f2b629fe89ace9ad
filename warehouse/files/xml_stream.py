"""XML, read in pieces, with no entity expanded and nothing fetched."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from lxml import etree

from hao_core.errors import InputError
from warehouse.files.unfinished import cut_short

Element = Any  # lxml ships no types


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def parse_xml(
    path: Path,
    blocks: Iterable[str],
    tags: Sequence[str] = (),
    take: Callable[[list[Element]], None] | None = None,
) -> Element:
    """The root. Elements named in `tags` go to `take` in batches and leave the tree, to spare memory."""
    parser = etree.XMLPullParser(
        events=("end",) if tags else (),
        tag=[f"{{*}}{tag}" for tag in tags] or None,
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        huge_tree=True,  # a list of points is one text, often over libxml2's 10 MB
        remove_comments=True,
        remove_pis=True,
    )
    held: list[Element] = []
    tail = None
    try:
        for block in blocks:
            if tail is None:
                block = re.sub(r"^(\s*)<\?xml\s[^>]*\?>", r"\1", block)  # the text is decoded already
            if "<!ENTITY" in (tail or "") + block:
                raise InputError(f"{path}: declares XML entities, which hao does not expand. Remove them.")
            tail = block[-8:]
            parser.feed(block.encode("utf-8", "replace"))
            batch = [element for _, element in parser.read_events()]
            if batch and take:
                take(batch)
                # The parser may still be adding to the last element's tail.
                for element in held + batch[:-1]:
                    if (parent := element.getparent()) is not None:
                        parent.remove(element)
                held = batch[-1:]
        return parser.close()
    except etree.XMLSyntaxError as error:
        raise cut_short(path, f"it is not whole XML ({error.msg})") from error
