"""Locks on the baseline's curves, and points that the road must pass."""

from typing import Annotated, Literal

from pydantic import Field

from hao_core.study.table import Count, Name, Place, PositiveLength, SettingsTable


class Lock(SettingsTable):
    """Keeps the baseline's own values at an intersection point. The first curve is 1."""

    point: Count
    hold: Literal["position", "radius", "both"] = "both"


class PassThroughPoint(Place):
    """A spot that the centreline passes `within` this distance of."""

    name: Name | None = None
    within: Annotated[PositiveLength, Field(ge=0.1)] = 0.1
