"""A progress bar on stderr for commands that only read."""

from collections.abc import Iterator
from contextlib import contextmanager

import rich.console
import rich.progress

from warehouse.common.journal import Progress


@contextmanager
def progress_bar() -> Iterator[Progress]:
    console = rich.console.Console(stderr=True)
    label_column = rich.progress.TextColumn("{task.description}", markup=False)
    columns = label_column, rich.progress.BarColumn(), rich.progress.TaskProgressColumn()
    with rich.progress.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Reading", total=1.0)
        yield lambda label, share: bar.update(task, description=label, completed=share)
