"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter, validators

Study = Annotated[Path, Parameter(help="The study file.")]
Out = Annotated[
    Path | None, Parameter(help="Folder for the results. Default: under results in the workspace.")
]
WorkspaceFolder = Annotated[
    Path | None,
    Parameter(
        help="Folder for the cache and past runs. Default: HAO_WORKSPACE, or hao-workspace in your home."
    ),
]
Seed = Annotated[
    int, Parameter(help="The same seed gives the same road.", validator=validators.Number(gte=0, lt=2**63))
]
Workers = Annotated[
    int | None,
    Parameter(
        help="Processes to use. Default: one for each core, and at most one for each GB of memory.",
        validator=validators.Number(gte=1, lte=60),
    ),
]
Method = Annotated[str, Parameter(help="The search method; see docs/search.md.")]
TimeLimit = Annotated[
    float | None,
    Parameter(
        help="Seconds of search, after which the best road so far is finished.",
        validator=validators.Number(gt=0),
    ),
]
Studies = Annotated[Path, Parameter(help="The study file, or a folder of studies.")]
Fresh = Annotated[
    bool, Parameter(help="Search from the beginning, not from the study's earlier designs.", negative=())
]
Dask = Annotated[
    str | None, Parameter(help="Solve on the Dask cluster at this address, such as tcp://127.0.0.1:8786.")
]
