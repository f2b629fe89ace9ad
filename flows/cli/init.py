"""hao init"""

import os
import sys
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter


def init(
    terrain: Path,
    baseline: Path,
    /,
    *,
    out: Path = Path("study.toml"),
    preset: str | None = None,
    keys: Annotated[tuple[str, ...], Parameter(name="--set", negative=())] = (),
    force: Annotated[bool, Parameter(negative=())] = False,
) -> None:
    """Write a commented study for a terrain and a baseline, which runs as it is.

    Example: `hao init survey.xml road.gpkg --set baseline.name=roads --set road.width=6`

    Parameters
    ----------
    terrain
        The ground. For several tiles give a pattern in quotes, such as "tiles/*.tif".
    baseline
        The road to improve.
    out
        The study file to write.
    preset
        Standards to start from: a design speed such as 60kmh or 35mph, or a class of forest road:
        nz-arterial-rolling, nz-arterial-mountain, nz-secondary-rolling or nz-secondary-mountain.
        Without it, the standards are placeholders that the baseline can meet.
    keys
        KEY=VALUE for any key of the study, such as terrain.name=Ground. May be given many times.
    force
        Replace the study file if it exists.
    """
    from hao_core.errors import InputError
    from warehouse.common.progress_bar import progress_bar
    from warehouse.common.units import Units
    from warehouse.ingest.starter import first_study
    from warehouse.runs.overwriting import check_spares_inputs
    from warehouse.study_file.overrides import parse_assignment
    from warehouse.study_file.presets import preset_named
    from warehouse.study_file.writing import study_text

    out = out / "study.toml" if out.is_dir() else out
    check_spares_inputs(out.parent, (terrain, baseline), [out.name])
    if out.exists() and not force:
        raise InputError(f"{out} exists already. Name another with --out, or replace it with --force.")
    values, chosen = dict(map(parse_assignment, keys)), None if preset is None else preset_named(preset)
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with progress_bar() as progress:
            tables, inputs = first_study(
                out, _written(terrain, out), _written(baseline, out), values, progress, chosen
            )
        read = (path for role, path in inputs.files.items() if role != "study")
        check_spares_inputs(out.parent, read, [out.name])
        text = study_text(tables, inputs.notes, Units.of(inputs.frame), chosen and chosen.source)
        out.write_text(text, encoding="utf-8")
    except InputError as error:
        raise InputError(f"{error}\nhao init takes any key as --set KEY=VALUE.") from error
    except OSError as error:
        raise InputError(f"{out}: cannot be written ({error.strerror}). Name another with --out.") from error
    for note in inputs.notes:
        print(note, file=sys.stderr)
    print(f"Wrote {out}. Set your own standards and prices in it, then: hao run {_quoted(out)}")


def _written(path: Path, study: Path) -> str:
    """Relative to the study where the two are near each other, so that their folder can be moved."""
    whole = path.parent.resolve() / path.name
    try:
        relative = Path(os.path.relpath(whole, study.parent.resolve()))
    except ValueError:  # on another drive
        return whole.as_posix()
    return (relative if relative.parts.count("..") < 2 else whole).as_posix()


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)
