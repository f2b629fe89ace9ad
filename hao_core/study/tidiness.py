"""How far a road is tidied, and which rules of good alignment it must keep."""

from typing import Annotated

from pydantic import Field, StrictBool

from hao_core.study.table import Percent, PositiveLength, SettingsTable


class Tidy(SettingsTable):
    """Few curves and round figures, for at most `extra_cost` percent more.

    With `baseline`, the profile of the baseline is tidied too.
    """

    enabled: StrictBool = True
    baseline: StrictBool = False
    extra_cost: Annotated[Percent, Field(ge=0, le=100)] = 2.0
    round_to: Annotated[PositiveLength, Field(ge=0.1, le=100)] = 5.0


class SimpleProfile(SettingsTable):
    """Its `extra_cost` replaces that of tidying, and it merges vertical curves even if tidying is off."""

    extra_cost: Annotated[Percent, Field(ge=0, le=100)] = 1.0


class GoodAlignment(SettingsTable):
    """Breaches of each rule are always listed. One that is true here is binding."""

    broken_back_curves: StrictBool = False
    compound_curves: StrictBool = False
    short_curves: StrictBool = False
    hidden_curves: StrictBool = False
    curves_in_sags: StrictBool = False
