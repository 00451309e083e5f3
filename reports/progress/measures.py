"""The measures that are outcomes in themselves, such as a test's result or a time held."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from assessment.sensors import sensor_name
from exercises.measures import HOLD, LAG, RANGE, Measure
from reports.session_summaries import SessionSummary


class MeasureSeries(NamedTuple):
    """`points` are comparable, and oldest first. `seen` has the measure that each came from."""

    name: str
    seen: list[Measure]
    points: list[tuple[date, float]]

    @property
    def measure(self) -> Measure:
        return self.seen[0]

    @property
    def higher_is_better(self) -> bool | None:
        return self.measure.better and self.measure.better == "higher"

    @property
    def is_of_an_exercise(self) -> bool:
        """Otherwise it is a test's."""
        return self.measure.family in (RANGE, HOLD, LAG)


def series_of(sessions: Iterable[SessionSummary]) -> list[MeasureSeries]:
    """By name, the tests first. One that was ended and prescribed again is one line."""
    found: dict[tuple[str, str, str | None, str], MeasureSeries] = {}
    for session in sessions:
        for measure, name, side, value in session.outcomes:
            key = (session.slug, measure.code, side, measure.source)
            series = found.setdefault(key, MeasureSeries(name, [], []))
            series.seen.append(measure)
            series.points.append((session.day, value))
    sources = Counter(slug for slug, _source in {(key[0], key[-1]) for key in found})
    named = [
        one._replace(name=f"{one.name} ({sensor_name(source)})") if sources[slug] > 1 else one
        for (slug, _code, _side, source), one in found.items()
    ]
    return sorted(named, key=lambda one: (one.is_of_an_exercise, one.name))
