"""Users' text, made safe for formats that would otherwise choke on it or act on it."""

import re

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def cell_text(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, and in some locales starts a cell at a ";"."""
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@])", r"\1'", one_line(text))


def dxf_text(text: str) -> str:
    """CAD reads %%d, %<field>%, ^J and \\U+0041 as codes."""
    text = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", one_line(text).replace("^", "^ "), flags=re.IGNORECASE)
    return text.replace("%", "%%%") if "%%" in text or "%<" in text else text
