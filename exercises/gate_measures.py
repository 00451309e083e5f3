"""Which measures a stage's gate may read in an exercise, and their words."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from exercises.gates import MeasureGate
from exercises.measures import RANGE, Measure
from exercises.models import Dose, Stage
from exercises.wording import bounds_of, impossible, label_of
from motion.kinematics.measures import MEASURES
from patients.models import Restricted

HIGHEST_BAR = 200


class Gauge(NamedTuple):
    """`measure` has no value. It `is_measured` unless only the therapist can check it."""

    name: str
    measure: Measure
    is_measured: bool
    is_span: bool = False


def gauges_of(dose: Dose) -> dict[str, Gauge]:
    """By code. An exercise that no sensor follows may be gated on a joint's range all the same."""
    if not dose.info.is_tracked:
        return _by_hand(dose)
    gauges, spans = {}, {f"{RANGE}.{one.key}" for one in dose.definition.working if one.span}
    for measure in dose.kind.gate_measures(dose):
        name = dose.kind.measure_type(measure.code).name
        name = name if dose.kind.is_test else _in(dose, name)
        gauges[measure.code] = Gauge(name, measure, dose.kind.can_lead(dose), measure.code in spans)
    return gauges


def gauge_of(dose: Dose, code: str) -> Gauge | None:
    """A gate on an angle that the camera does not read still stands, for the therapist to check."""
    return gauges_of(dose).get(code) or _by_hand(dose).get(code)


def _by_hand(dose: Dose) -> dict[str, Gauge]:
    angles = {f"{RANGE}.{key}": key for key in Restricted.values if key in MEASURES}
    return {
        code: Gauge(
            _in(dose, label_of(key)),
            Measure(code=code, value=None, unit=MEASURES[key].unit, better="higher"),
            False,
        )
        for code, key in angles.items()
    }


def impossible_bar(gauge: Gauge, bar: float) -> str:
    """Why no body could meet it, or nothing."""
    kind, _dot, key = gauge.measure.code.partition(".")
    if kind != RANGE or key.removeprefix("other_") not in MEASURES:
        return ""
    least, most = bounds_of(key, gauge.is_span)
    return "" if least <= bar <= most else impossible(key, (least, most))


def _in(dose: Dose, measure: str) -> str:
    return _("%(measure)s in “%(exercise)s”") % {"measure": measure, "exercise": dose.name}


def gauge_for(gate: MeasureGate, doses: list[Dose]) -> Gauge | None:
    """None if its exercise is no longer among them."""
    dose = next((one for one in doses if one.exercise == gate.exercise), None)
    return gauge_of(dose, gate.measure) if dose else None


def bar_text(gate: MeasureGate, gauge: Gauge) -> str:
    if gauge.measure.has_lag and gate.bar < 0:
        return _("lag %s°") % f"{'≥' if gate.at_least is None else '≤'} {-gate.bar:g}"
    return f"{'≤' if gate.at_least is None else '≥'} {gate.bar:g}{gauge.measure.unit_text}"


class ShownGate(NamedTuple):
    key: str
    text: str
    is_measured: bool


def gate_key(gate: MeasureGate) -> str:
    """A stage has one gate for each."""
    return f"{gate.exercise} {gate.measure}"


def shown_gates(stage: Stage) -> list[ShownGate]:
    """Those whose exercise is still in the stage. The rest ask nothing."""
    doses = stage.doses if stage.gates else []
    return [
        ShownGate(gate_key(gate), f"{gauge.name} {bar_text(gate, gauge)}", gauge.is_measured)
        for gate in stage.measure_gates
        if (gauge := gauge_for(gate, doses))
    ]
