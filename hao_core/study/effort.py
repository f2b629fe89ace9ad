"""How hard the two levels try."""

from typing import Annotated

from pydantic import Field

from hao_core.study.table import Count, Positive, PositivePercent, SettingsTable


class SearchSettings(SettingsTable):
    starts: Annotated[Count, Field(le=100_000)] | None = None


class SolverSettings(SettingsTable):
    """When the MILP of a reported design stops: at this gap in percent, or after these seconds."""

    gap: Annotated[PositivePercent, Field(lt=100)] = 1.0
    time_limit: Positive | None = None
