"""Latitudes and longitudes as people write them: 50°03'43.7"N, N 50 03.728, -19:59:43.8 or 19.9955 W."""

import re

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_DEGREES, _MINUTES, _SECONDS = "°º˚度", "'\u2032\u00b4\u2018分", '"\u2033\u201d\u201c秒'
_ANGLE = re.compile(
    rf"(?P<before>[NSEW+-])? *(?P<degrees>{_NUMBER})"
    rf"(?:(?: *[{_DEGREES}d:-] *| +)(?P<minutes>{_NUMBER})"
    rf"(?:(?: *[{_MINUTES}m:-] *| +)(?P<seconds>{_NUMBER})"
    rf"(?: *(?:[{_SECONDS}]|[{_MINUTES}]{{2}}))?| *[{_MINUTES}m])?| *[{_DEGREES}d])?"
    r" *(?P<after>[NSEWnsew])?",
    re.ASCII,
)
_WRITTEN_APART = re.compile(
    rf"(?<=\d[{_DEGREES}{_MINUTES}]) +(?=[\d.,]+[{_MINUTES}{_SECONDS}])"
    rf"|(?<=[{_DEGREES}{_MINUTES}{_SECONDS}]) (?=[NSEW](?!\S))"
)


def _match(cell: str) -> re.Match[str] | None:
    # In 50d03m43.7s the last letter is seconds, and not south.
    match = _ANGLE.fullmatch(re.sub(r"(m *[\d.,]+)s", r"\1", cell))
    return None if not match or (match["after"] and (match["before"] or "+") in "NSEW") else match


def hemisphere_of(cell: str) -> str:
    """N, S, E or W, or nothing if the cell names none."""
    match = _match(cell)
    return (match["after"] or match["before"] or "").upper().strip("+-") if match else ""


def parse_angle(cell: str) -> float | None:
    """Decimal degrees, negative to the south and west. None unless it is an angle that can exist."""
    if not (match := _match(cell)):
        return None
    written = [part.replace(",", ".") for part in match.group("degrees", "minutes", "seconds") if part]
    parts = [float(part) for part in written]
    if any("." in part for part in written[:-1]) or max(parts[1:], default=0) > 60:
        return None
    size, hemisphere = sum(part / 60**place for place, part in enumerate(parts)), hemisphere_of(cell)
    if size > (90 if hemisphere in ("N", "S") else 360):
        return None
    return -size if match["before"] == "-" or hemisphere in ("S", "W") else size


def is_angle(cell: str) -> bool:
    """Whether it can only be an angle, unlike the point name N12, a date or a time of day."""
    if len(cell) < 5 or not (match := _match(cell)):
        return False
    has_decimals = "." in cell or "," in cell
    if hemisphere_of(cell):
        return bool(match["seconds"] or re.search(rf"[.,]\d{{3}}|[{_DEGREES}]", cell))
    return bool(re.search(f"[{_DEGREES}]", cell) or (match["seconds"] and has_decimals))


def closed_up(line: str) -> str:
    """The line with no blanks inside its angles, for a table whose cells are divided by blanks."""
    return line if line.isascii() else _WRITTEN_APART.sub("", line)
