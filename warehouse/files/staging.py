"""Replaces a set of files in a folder together, or not at all."""

import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from warehouse.files.atomic import write_error


@contextmanager
def replacing_all(folder: Path, names: Sequence[str]) -> Iterator[Path]:
    """Yields a scratch folder. If the block ends well, its files take the place of all of `names`.

    The first name leaves first and arrives last, so that even a killed process mixes no two runs.
    """
    scratch = folder / f".{uuid.uuid4().hex[:12]}.partial"
    new, old = scratch / "new", scratch / "old"
    try:
        new.mkdir(parents=True)
        old.mkdir()
        yield new
        moves = [(folder / name, old / name) for name in names if (folder / name).is_file()]
        moves += [(new / name, folder / name) for name in reversed(names) if (new / name).exists()]
        _move_all(moves)
    except OSError as error:
        name = Path(str(error.filename or "")).name
        raise write_error(
            error,
            f"{folder / name if name in names else folder}: cannot be written ({error.strerror or error}), "
            "so no result was replaced. Close it if it is open in Excel or another program, and check that "
            "the folder is writable and that the disk has room. The run is stored: the same command, or "
            "`hao report`, then writes its results without searching again.",
        ) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            with suppress(OSError):
                target.replace(source)
        raise
