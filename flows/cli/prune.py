from typing import Annotated

from cyclopts import Parameter, validators

from flows.cli.options import WorkspaceFolder


def prune(
    *,
    older_than: Annotated[
        float, Parameter(help="Days since an entry was last used.", validator=validators.Number(gte=0))
    ] = 30,
    workspace: WorkspaceFolder = None,
) -> None:
    """Delete old cache entries. Past runs and their designs are kept.

    Example: `hao prune --older-than 7`
    """
    from warehouse.store import cache
    from warehouse.store.workspace import Workspace

    store = Workspace.existing(workspace)
    files, size = cache.prune(store, older_than)
    print(f"Deleted {files:,} files, {size / 1e6:,.1f} MB, from {store.root}.")
