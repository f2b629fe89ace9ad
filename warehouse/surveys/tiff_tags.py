"""Whether a TIFF holds all of its tags, which some programs write after the cells."""

import struct
from pathlib import Path

from warehouse.files.unfinished import unreadable

_BYTES_OF_TYPE = {3: 2, 4: 4, 5: 8, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}


def tags_are_cut(path: Path) -> bool:
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            head = file.read(16)
            order, is_big = "<" if head[:2] == b"II" else ">", b"+" in head[2:4]
            counter = struct.Struct(order + ("Q" if is_big else "H"))
            entry, inline = struct.Struct(order + ("HHQQ" if is_big else "HHII")), 8 if is_big else 4
            file.seek(struct.unpack_from(order + ("Q" if is_big else "I"), head, inline)[0])
            for _ in range(counter.unpack(file.read(counter.size))[0]):
                _, kind, count, start = entry.unpack(file.read(entry.size))
                length = count * _BYTES_OF_TYPE.get(kind, 1)
                if length > inline and start + length > size:
                    return True
    except struct.error:
        return True
    except OSError as error:
        raise unreadable(path, error) from error
    return False
