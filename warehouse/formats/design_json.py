"""design.json: the result in metres, for other programs."""

import json
from pathlib import Path

from warehouse.store.runs import Run

FORMAT = 1


def write_design_json(run: Run, path: Path) -> None:
    result = run.result.model_dump(mode="json", exclude={"convergence"})
    result["run"] |= run.model_dump(mode="json", include={"id", "version", "method", "seed"})
    result["notes"] = [*run.source.notes, *result["notes"]]
    document = {"format": FORMAT, "study": run.source.study} | result
    path.write_text(json.dumps(document, indent=1, allow_nan=False), encoding="utf-8")
