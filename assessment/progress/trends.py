"""Measures across sessions, shaped for charts."""

from typing import NamedTuple

from assessment.progress.history import History
from assessment.progress.line_charts import Chart, by_week, chart
from assessment.sensors import sensor_name
from exercises.measures import RANGE
from exercises.models import Prescription
from exercises.targets import Target, target_in_force

SPARK_WIDTH, SPARK_HEIGHT = 96, 28
# In degrees or centimetres.
LEAST_SPREAD = 5
# The scale spans this many of a webcam's errors, so that a moved camera draws no cliff.
ERRORS_SPREAD = 6


class Sparkline(NamedTuple):
    points: str
    first: str
    last: str
    target: Target
    sensor: str | None


def sparkline(history: History) -> Sparkline | None:
    """The range in the exercise that was done last, on a scale that keeps a plateau flat."""
    ranges = ((s, s.measures.get(RANGE)) for s in history.performed)
    wanted = next((s.prescription_id for s, one in ranges if one and one.value is not None), None)
    if not (prescription := next((p for p in history.prescribed if p.pk == wanted), None)):
        return None
    readings = history.latest_series(prescription, RANGE)
    latest, values = readings[0].measure, [one.value for one in reversed(readings)]
    middle = (max(values) + min(values)) / 2
    spread = max(max(values) - min(values), 0.4 * abs(prescription.target_low), LEAST_SPREAD)
    spread = max(spread, ERRORS_SPREAD * max(one.measure.error or 0 for one in readings))
    scale = (SPARK_HEIGHT - 4) / spread
    step = (SPARK_WIDTH - 4) / max(len(values) - 1, 1)
    points = " ".join(
        f"{2 + k * step:.1f},{SPARK_HEIGHT / 2 - (value - middle) * scale:.1f}"
        for k, value in enumerate(values)
    )
    target = target_in_force(prescription)
    last = f"{latest.text(values[-1])} {latest.error_text}".strip()
    return Sparkline(points, latest.text(values[0]), last, target, latest.source)


def measure_charts(history: History, prescription: Prescription) -> list[Chart | None]:
    """The weekly median of each measure, as it was obtained last."""
    charts = []
    for readings in history.series(prescription):
        latest = readings[0].measure
        name = prescription.kind.measure_type(latest.code).name
        weeks = by_week((one.session.day, one.value) for one in readings)
        title = f"{name} ({sensor_name(latest.source)})"
        charts.append(chart(title, latest.unit_text.strip(), 1, [(name, weeks)]))
    return charts
