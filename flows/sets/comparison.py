"""The one table in which a set of studies ends."""

import csv
from dataclasses import dataclass
from pathlib import Path

from hao_core.errors import HaoError, InfeasibleError
from hao_core.results.design import Design
from warehouse.common.safe_text import cell_text, one_line
from warehouse.common.units import Units
from warehouse.files.atomic import replacing
from warehouse.store.runs import Run

_FIGURES = {"baseline cost": ",.0f", "optimized cost": ",.0f", "saving %": "z.1f", "length": ",.1f"}
_CARBON = {"cost without carbon": ",.0f", "carbon t": ",.1f"}
_STRUCTURES = {"on bridges": ",.0f", "in tunnels": ",.0f", "culverts": "d"}


@dataclass(frozen=True)
class Outcome:
    """`labels` tell a member of the set from the others, by heading."""

    labels: dict[str, object]
    folder: Path
    result: Run | Exception

    @property
    def cells(self) -> dict[str, object]:
        if isinstance(self.result, Exception):
            return {"status": "infeasible" if isinstance(self.result, InfeasibleError) else "failed"}
        result, units = self.result.result, Units.of(self.result.source.frame)
        assert result.optimized is not None
        carbon = (result.optimized.cost_without_carbon, result.optimized.carbon)
        built = {
            kind: [one.length for one in result.optimized.structures if one.kind == kind]
            for kind in ("bridge", "tunnel", "culvert")
        }
        return (dict(zip(_CARBON, carbon, strict=True)) if carbon[1] is not None else {}) | {
            "on bridges": units.length(float(sum(built["bridge"]))),
            "in tunnels": units.length(float(sum(built["tunnel"]))),
            "culverts": len(built["culvert"]),
            "baseline cost": result.baseline and result.baseline.cost,
            "optimized cost": result.optimized.cost,
            "saving %": None if result.saving is None else 100 * result.saving,
            "length": units.length(result.optimized.length),
            "unit": units.length_label,
            "status": "unchanged" if self.result.same_as else "done",
            "run": self.result.id,
        }

    @property
    def reason(self) -> str:
        if isinstance(self.result, Run):
            return ""
        return str(self.result) if isinstance(self.result, HaoError) else repr(self.result)


@dataclass(frozen=True)
class Comparison:
    title: str
    outcomes: list[Outcome]
    path: Path

    @property
    def _headings(self) -> list[str]:
        return [
            *self.outcomes[0].labels,
            *_FIGURES,
            *(heading for heading in _STRUCTURES if any(one.cells.get(heading) for one in self.outcomes)),
            "unit",
            *(_CARBON if self._with_carbon else ()),
            "status",
            "run",
        ]

    @property
    def _with_carbon(self) -> dict[str, Design]:
        """The roads whose carbon is counted, by their labels."""
        roads = {
            one_line(
                ", ".join(f"{key} = {value}" for key, value in outcome.labels.items())
            ): outcome.result.result.optimized
            for outcome in self.outcomes
            if isinstance(outcome.result, Run)
        }
        return {label: road for label, road in roads.items() if road and road.carbon is not None}

    @property
    def picture(self) -> Path:
        return self.path.with_name("cost-against-carbon.png")

    @property
    def rows(self) -> list[list[str]]:
        """Headings first, and figures rounded for reading."""
        rows = [self._headings]
        for outcome in self.outcomes:
            cells = outcome.labels | outcome.cells
            rows.append(
                [
                    ""
                    if cells.get(h) is None
                    else format(cells[h], (_FIGURES | _CARBON | _STRUCTURES).get(h, ""))
                    for h in rows[0]
                ]
            )
        return rows

    @property
    def remarks(self) -> list[str]:
        return [f"{', '.join(map(str, o.labels.values()))}: {o.reason}" for o in self.outcomes if o.reason]

    def write(self) -> None:
        if roads := self._with_carbon:
            from warehouse.formats.picture import write_cost_against_carbon  # Matplotlib is slow to load

            with replacing(self.picture) as scratch:
                write_cost_against_carbon(one_line(self.title), roads, scratch)
        else:
            self.picture.unlink(missing_ok=True)
        # The mark at the start tells Excel that this is UTF-8.
        with replacing(self.path) as scratch, scratch.open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.DictWriter(file, [*self._headings, "folder", "reason"], extrasaction="ignore")
            writer.writeheader()
            for outcome in self.outcomes:
                folder = None if outcome.reason else outcome.folder.name
                cells = outcome.labels | outcome.cells | {"folder": folder, "reason": outcome.reason}
                writer.writerow({h: cell_text(c) if isinstance(c, str) else c for h, c in cells.items()})


class IncompleteSetError(HaoError):
    """Raised once the whole set has been tried, so that Prefect shows the run as failed."""

    def __init__(self, comparison: Comparison) -> None:
        super().__init__(comparison)
        self.comparison = comparison
        self.errors = [o.result for o in comparison.outcomes if isinstance(o.result, Exception)]

    def __str__(self) -> str:
        total = len(self.comparison.outcomes)
        return f"{len(self.errors)} of {total} studies have no design; see {self.comparison.path}."
