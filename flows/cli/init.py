"""hao init"""

import os
import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter


def init(
    terrain: Path,
    baseline: Path | None = None,
    /,
    *,
    start: Annotated[str | None, Parameter(name="--from", allow_leading_hyphen=True)] = None,
    end: Annotated[str | None, Parameter(name="--to", allow_leading_hyphen=True)] = None,
    out: Path = Path("study.toml"),
    preset: str | None = None,
    keys: Annotated[tuple[str, ...], Parameter(name="--set", negative=())] = (),
    force: Annotated[bool, Parameter(negative=())] = False,
) -> None:
    """Write a commented study for a terrain and a baseline or two ends, which runs as it is.

    Example: `hao init survey.xml road.gpkg --set baseline.name=roads --set road.width=6`

    Parameters
    ----------
    terrain
        The ground. For several tiles give a pattern in quotes, such as "tiles/*.tif".
    baseline
        The road to improve.
    start
        In place of a baseline: X,Y on the terrain's grid, or LONGITUDE,LATITUDE.
    end
        The other end of the route.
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
    if (baseline is None) != (start is not None) or (start is None) != (end is None):
        raise InputError("give either a baseline's file, or both --from X,Y and --to X,Y.")
    check_spares_inputs(out.parent, filter(None, (terrain, baseline)), [out.name])
    if out.exists() and not force:
        raise InputError(f"{out} exists already. Name another with --out, or replace it with --force.")
    values, chosen = dict(map(parse_assignment, keys)), None if preset is None else preset_named(preset)
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with progress_bar() as progress:
            *likely, last = [as_written(baseline, out)] if baseline else _routes(start or "", end or "")
            read_with = partial(
                first_study, out, as_written(terrain, out), keys=values, progress=progress, preset=chosen
            )
            try:
                tables, inputs = read_with(likely[0] if likely else last)
            except InputError as error:
                if not likely:
                    raise
                try:
                    tables, inputs = read_with(last)
                except InputError:
                    raise error from None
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


def _routes(start: str, end: str) -> list[Any]:
    """The ways to read two ends, the likelier first: small numbers may be degrees, or a local grid."""
    from hao_core.errors import InputError

    pairs = []
    for flag, text in (("--from", start), ("--to", end)):
        try:
            x, y = map(float, text.replace(",", " ").split())
        except ValueError:
            raise InputError(
                f"{flag} {text:.80} is no point. Give two numbers, as in 752300,4052750."
            ) from None
        pairs.append((x, y))
    names = [("lon", "lat")] * all(abs(x) <= 180 and abs(y) <= 90 for x, y in pairs) + [("x", "y")]
    points = [[dict(zip(own, pair, strict=True)) for pair in pairs] for own in names]
    return [{"start": first, "end": last, "options": 3} for first, last in points]


def as_written(path: Path, study: Path) -> str:
    """Relative to the study where the two are near each other, so that their folder can be moved."""
    whole = path.parent.resolve() / path.name
    try:
        relative = Path(os.path.relpath(whole, study.parent.resolve()))
    except ValueError:  # on another drive
        return whole.as_posix()
    return (relative if relative.parts.count("..") < 2 else whole).as_posix()


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)
