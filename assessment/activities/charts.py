"""Small line charts over the weeks, as coordinates for `activities/chart.html`."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from statistics import median
from typing import NamedTuple

from matplotlib.ticker import MaxNLocator

from assessment.dates import written

LEFT, RIGHT, TOP, BOTTOM = 42, 228, 8, 92

ByWeek = dict[date, float]


class Line(NamedTuple):
    name: str
    dots: list[tuple[int, int]]
    latest: float
    values: ByWeek

    @property
    def points(self) -> str:
        return " ".join(f"{x},{y}" for x, y in self.dots)

    @property
    def circles(self) -> list[tuple[str, str]]:
        """As text, since a template localises each number, and a year has hundreds."""
        return [(str(x), str(y)) for x, y in self.dots]

    @property
    def squares(self) -> list[tuple[str, str]]:
        return [(str(x - 3), str(y - 3)) for x, y in self.dots]

    @property
    def readings(self) -> list[tuple[str, float]]:
        return [(written(monday, "j M"), value) for monday, value in self.values.items()]


class Chart(NamedTuple):
    """A line that has no values is None, so that the other keeps its look."""

    title: str
    unit: str
    digits: int
    lines: list[Line | None]
    levels: list[tuple[int, str]]
    first: date
    last: date


def by_week(
    values: Iterable[tuple[date, float | None]], of: Callable[[list[float]], float] = median
) -> ByWeek:
    """Each week's figure, under its Monday."""
    weeks = defaultdict(list)
    for day, value in values:
        if value is not None:
            weeks[day - timedelta(day.weekday())].append(value)
    return {monday: of(weeks[monday]) for monday in sorted(weeks)}


def chart(
    title: str, unit: str, digits: int, series: Sequence[tuple[str, ByWeek]], most: float = 0
) -> Chart | None:
    """The scale takes in zero and `most`, so that a plateau looks flat."""
    if not (mondays := [monday for _, values in series for monday in values]):
        return None
    known = [0, most, *(value for _, values in series for value in values.values())]
    ticks = MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(min(known), max(known) or 1e-9)
    first, last = min(mondays), max(mondays)

    def x_of(monday: date) -> int:
        return round(
            LEFT
            + 8
            + (RIGHT - LEFT - 16) * ((monday - first) / (last - first) if last > first else 0.5)
        )

    def y_of(value: float) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * (value - ticks[0]) / (ticks[-1] - ticks[0]))

    lines = [
        Line(name, [(x_of(k), y_of(v)) for k, v in values.items()], values[max(values)], values)
        if values
        else None
        for name, values in series
    ]
    levels = [(y_of(tick), f"{round(tick, 6) + 0:g}") for tick in ticks]
    return Chart(title, unit, digits, lines, levels, first, last)
