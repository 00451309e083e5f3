"""Trains a fault model on a clinic's labels, and compares it with what coaches now."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessment.models import current_result
from assessment.session_movement import body_of
from exercises.models import Session
from learning.faults.coaching import loaded
from learning.faults.fault_labels import labels_under, ways_of
from learning.model_store import Learned
from learning.models import Label, ModelSlot, TrainedModel, judgements_of
from learning.sensors import commonest_sensor
from learning.slots import not_comparable
from learning.trials import Objection, Trial, as_remark, trial_of
from motion.errors import InputError
from motion.faults.examples import LabelledRecording, labelled_recording
from motion.faults.fault_labels import GOOD, FaultLabel, way_of
from motion.faults.model import FaultModel
from motion.faults.training import LEAST_EXAMPLES, MOST_EXAMPLES, MOST_WAYS, train_faults
from motion.learning.sensors import Sensor
from motion.learning.validation import Confusion, Progress
from patients.consent import consenting
from patients.models import Patient

# However well it names faults, a model must pass this share of the good repetitions.
LEAST_PASSED = 0.8
_READING = 0.3


class Material(NamedTuple):
    """The labels from the `sensor` that most are from, and how many are from `others`."""

    ways: list[FaultLabel]
    labels: list[Label]
    sensor: Sensor
    others: int

    @property
    def counts(self) -> Counter[str]:
        return Counter(label.way for label in self.labels)

    @property
    def learnable(self) -> list[FaultLabel]:
        counts = self.counts
        often = [key for key, count in counts.most_common(MOST_WAYS) if count >= LEAST_EXAMPLES]
        return [way for way in self.ways if way.key in often]


def material_of(slot: ModelSlot) -> Material:
    ways = ways_of(slot)
    usable = (
        labels_under(slot)
        .filter(patient__in=consenting(Patient.objects.all()), way__in=[way.key for way in ways])
        .exclude(session__in=not_comparable(slot))
    )
    usable = usable.select_related("session__recording").defer("session__plan_json")
    labels = list(usable.order_by("-at")[:MOST_EXAMPLES])
    sensor = commonest_sensor([label.session for label in labels])
    kept = [label for label in labels if label.session.samples.sensor == sensor]
    return Material(ways, kept, sensor, len(labels) - len(kept))


def inputs_of(slot: ModelSlot) -> dict[int, int]:
    """Each label to learn from, and its patient."""
    material = material_of(slot)
    keys = [way.key for way in material.learnable]
    if GOOD not in keys or len(keys) < 2:
        words = _(
            "It needs %(least)d repetitions labelled good and %(least)d of one fault. "
            "There are %(good)d good ones, and %(faulty)d of the commonest fault."
        )
        counts = material.counts
        good = counts.pop(GOOD, 0)
        figures = {"good": good, "faulty": max(counts.values(), default=0)}
        raise InputError(words % {"least": LEAST_EXAMPLES, **figures})
    return {label.pk: label.patient_id for label in material.labels if label.way in keys}


def train(model: TrainedModel, report: Progress) -> Learned:
    material, inputs = material_of(model.slot), set(model.inputs)
    material = material._replace(labels=[one for one in material.labels if one.pk in inputs])
    ways, by_session = material.learnable, defaultdict(list)
    for label in material.labels:
        if any(label.way == way.key for way in ways):
            by_session[label.session].append(label)
    if not ways or ways[0].key != GOOD:
        raise InputError("Too few repetitions are labelled good.")
    takes: dict[LabelledRecording, list[Label]] = {}
    for done, session in enumerate(sorted(by_session, key=lambda one: one.samples_id), 1):
        takes |= _take(session, by_session[session])
        report(_READING * done / len(by_session))
    trained, testers = train_faults(
        model.slot.definition,
        material.sensor,
        ways,
        list(takes),
        lambda share: report(_READING + (1 - _READING) * share),
    )
    trial = _trial(model.slot.in_use(), material.sensor, takes, testers)
    patients = {session.patient_id for session in by_session}
    return Learned(trained.about, trained.to_bytes(), as_remark(trial), patients)


def _take(session: Session, labels: Sequence[Label]) -> dict[LabelledRecording, list[Label]]:
    """With the label of each of its examples, in their order."""
    result = current_result(session)
    repetitions = result.assessment.repetitions if result else []
    # A label outlives the result that it was given on, and a newer one may not judge that stretch.
    pairs = zip(repetitions, judgements_of(labels, repetitions), strict=True)
    matched = [None if one.ok is None else label for one, label in pairs]
    labelled = [(one, it.way if it else None) for one, it in zip(repetitions, matched, strict=True)]
    body = body_of(session)
    names = (str(session.patient_id), str(session.samples_id))
    take = labelled_recording(body, session.plan, labelled, *names, session.references)
    return {take: [label for label in matched if label]}


def _verdicts(take: LabelledRecording, model: FaultModel | None) -> list[str]:
    """What the patient would have been told, with the rules and precautions applied."""
    verdicts = take.verdicts_with(model) if model else (one.by_rules for one in take.examples)
    return [way_of(take.plan.definition, one) for one in verdicts]


def _trial(
    in_use: TrainedModel | None,
    sensor: Sensor,
    takes: dict[LabelledRecording, list[Label]],
    testers: dict[LabelledRecording, FaultModel],
) -> Trial:
    against = in_use.pk if in_use else None
    if not testers:
        return Trial(against=against, objection="untested")
    # A model for another sensor would not have coached these sessions. The rules would.
    rival = in_use if in_use and in_use.about.sensor == sensor else None
    coach, left_out = loaded(rival), trial_of(rival).answers if rival else {}
    truths, answers, theirs = [], {}, []
    for take, tester in testers.items():
        said = zip(takes[take], _verdicts(take, tester), _verdicts(take, coach), strict=True)
        for label, own, other in said:
            truths.append(label.way)
            answers[str(label.pk)] = own
            theirs.append(left_out.get(str(label.pk), other))
    new, old = (Confusion.of(truths, one, [GOOD]) for one in (list(answers.values()), theirs))
    return Trial(
        against=against,
        objection=_objection(new, old),
        own=new.balanced_accuracy,
        rival=old.balanced_accuracy,
        answers=answers,
    )


def _objection(new: Confusion, old: Confusion) -> Objection | None:
    """The rules cannot name a clinic's own faults, so naming better is not enough."""
    if new.balanced_accuracy <= old.balanced_accuracy + 1e-9:
        return "no better"
    if (new.recalls[0] or 0) < LEAST_PASSED:
        return "faults good"
    return "tells worse" if new.first_or_not < old.first_or_not - 1e-9 else None
