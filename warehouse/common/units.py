"""The units in which a study is written and reported. Inside hao everything is metres."""

from dataclasses import dataclass
from typing import Self, TypeVar

from hao_core.arrays import Floats
from hao_core.study.table import Dimension
from warehouse.common.frame import Frame

_Value = TypeVar("_Value", float, Floats)


@dataclass(frozen=True)
class Units:
    """Metric, or feet with cubic yards. `metres` is the size of the unit of length."""

    metres: float = 1.0

    @classmethod
    def of(cls, frame: Frame) -> Self:
        return cls(frame.foot if frame.report_units == "us" else 1.0)

    @property
    def is_metric(self) -> bool:
        return self.metres == 1.0

    @property
    def length_label(self) -> str:
        return "m" if self.is_metric else "ft"

    @property
    def area_label(self) -> str:
        return "m²" if self.is_metric else "ft²"

    @property
    def volume_label(self) -> str:
        return "m³" if self.is_metric else "yd³"

    @property
    def speed_label(self) -> str:
        return "km/h" if self.is_metric else "mph"

    def label(self, dimension: Dimension) -> str:
        words = {"m": self.length_label, "m²": self.area_label, "m³": self.volume_label}
        words |= {"km/h": self.speed_label, "m/s³": f"{self.length_label}/s³"}
        return " ".join(words.get(word, word) for word in dimension.value.split())

    def size(self, dimension: Dimension) -> float:
        """What one of the user's units is in hao's: multiply to read a value, and divide to show it."""
        length = self.metres
        volume = 1.0 if self.is_metric else (3 * length) ** 3
        return {
            Dimension.AREA: length**2,
            Dimension.VOLUME: volume,
            Dimension.PER_LENGTH: 1 / length,
            Dimension.PER_AREA: 1 / length**2,
            Dimension.PER_VOLUME: 1 / volume,
            Dimension.PER_HAUL: 1 / (volume * length),
            Dimension.SPEED: 1.0 if self.is_metric else 1.609344,
        }.get(dimension, length)

    def length(self, metres: _Value) -> _Value:
        return metres / self.metres

    def area(self, square_metres: _Value) -> _Value:
        return square_metres / self.metres**2

    def volume(self, cubic_metres: _Value) -> _Value:
        return cubic_metres / self.size(Dimension.VOLUME)

    def station(self, metres: float) -> str:
        """A station as the trade writes it: 1+250.00 in metres, and 41+01.05 in feet."""
        digits = 3 if self.is_metric else 2
        hundredths = round(self.length(metres) * 100)
        whole, rest = divmod(abs(hundredths), 100 * 10**digits)
        return f"{'-' if hundredths < 0 else ''}{whole}+{rest / 100:0{digits + 3}.2f}"
