from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli.options import Workers, WorkspaceFolder


def edit(
    file: Path,
    /,
    *,
    out: Path = Path("study.toml"),
    keys: Annotated[tuple[str, ...], Parameter(name="--set", negative=())] = (),
    port: int = 0,
    browser: bool = True,
    workspace: WorkspaceFolder = None,
    workers: Workers = None,
) -> None:
    """Work on a road on a map, with its cost live. It runs until Ctrl-C.

    Example: `hao edit study.toml`, or for a new study `hao edit ground.tif`

    Parameters
    ----------
    file
        A study, or the ground for a new one.
    out
        For a new study: the file that Save writes.
    keys
        For a new study: a key to set, such as terrain.name=Ground. Repeat it for more.
    port
        The port on 127.0.0.1. Default: any that is free.
    browser
        Open the page in your browser.
    """
    import webbrowser
    from contextlib import closing, suppress

    from flows.cli.init import as_written
    from flows.cli.progress import ProgressBar
    from flows.web.editor import Editor
    from flows.web.server import EditorServer
    from hao_core.errors import InputError
    from tasks.compile_lock import share_compiling
    from warehouse.editing.opening import new_study, text_of
    from warehouse.store.workspace import Workspace, default_workspace
    from warehouse.study_file.overrides import parse_assignment

    is_new = file.suffix.lower() != ".toml"
    path = (out if is_new else file).absolute()
    if is_new and path.exists():
        raise InputError(f"{out} exists already. Edit that, or name a new study with --out.")
    if keys and not is_new:
        raise InputError(f"--set is for a new study. Change {file} in the editor's form, or in the file.")

    def read_text() -> str:
        if is_new and not path.exists():
            return new_study(path, as_written(file, path), dict(map(parse_assignment, keys)))
        return text_of(path)

    share_compiling()
    with ProgressBar() as bar:
        store = Workspace.open(workspace or default_workspace())
        editor = Editor(path, read_text, store, workers, bar.show_reading, file if is_new else None)
    with closing(editor), suppress(KeyboardInterrupt):
        server = EditorServer(editor, port)
        print(f"The editor is at {server.url}\nPress Ctrl-C to end it. Unsaved work is kept.", flush=True)
        if browser:
            webbrowser.open(server.url)
        server.run()
