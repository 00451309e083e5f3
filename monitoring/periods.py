from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

DAY = timedelta(1)


class Period(NamedTuple):
    """Both ends are in it."""

    first: date
    last: date

    @classmethod
    def month_of(cls, day: date) -> "Period":
        first = day.replace(day=1)
        return cls(first, (first + timedelta(31)).replace(day=1) - DAY)

    @property
    def is_month(self) -> bool:
        return self == self.month_of(self.first)

    def holds(self, day: date) -> bool:
        return self.first <= day <= self.last


def cycles_ending_in(period: Period, began: date, length: int) -> Iterator[Period]:
    """Cycles of `length` days follow one another from `began`."""
    first = began + timedelta(length * max(0, (period.first - began).days // length))
    while (last := first + timedelta(length - 1)) <= period.last:
        yield Period(first, last)
        first = last + DAY
