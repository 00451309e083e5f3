"""Whether a patient meets their stage's criteria for moving on. The therapist decides."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from statistics import fmean
from typing import Literal, NamedTuple

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from assessment.progress.history import History, Reading, split_by_side
from assessment.progress.summaries import Summary
from assessment.sensors import sensor_name
from exercises.gate_measures import bar_text, gauge_of
from exercises.gates import MeasureGate
from exercises.measures import SCORE
from exercises.models import Ending, Prescription, Programme, Stage
from exercises.targets import target_in_force
from motion.rounding import rounded, whole
from patients.models import Episode

RECENT = 3


class Criterion(NamedTuple):
    """An "unread" one has no sure reading, so the therapist checks it. A "waived" one is moot."""

    text: str
    state: Literal["met", "unmet", "unread", "waived"]


def _judged(text: str, is_met: bool) -> Criterion:
    return Criterion(text, "met" if is_met else "unmet")


@dataclass(frozen=True)
class Progression:
    programme: Programme
    stage: Stage | None
    following: Stage | None
    criteria: list[Criterion]

    @property
    def is_suggested(self) -> bool:
        return self._states - {"waived"} == {"met"}

    @property
    def to_check(self) -> list[str]:
        """What has no sure reading, once everything else is met."""
        if self._states - {"waived"} != {"met", "unread"}:
            return []
        return [criterion.text for criterion in self.criteria if criterion.state == "unread"]

    @property
    def _states(self) -> set[str]:
        return {criterion.state for criterion in self.criteria}


def progression(history: History, programme: Programme) -> Progression:
    stage, criteria = programme.current_stage, []
    if stage and stage.opened_on:
        criteria = list(_criteria(history, stage, stage.opened_on, programme.episode))
    if criteria:
        criteria += _warnings(history)
    return Progression(programme, stage, programme.next_stage, criteria)


def _criteria(
    history: History, stage: Stage, since: date, episode: Episode | None
) -> Iterator[Criterion]:
    today = history.today
    prescribed = [one for one in history.prescriptions if one.stage_id == stage.pk]
    # One that a precaution rules out cannot earn a score.
    own = [one for one in prescribed if not one.is_paused and target_in_force(one).band]
    # A test measures the patient, and is no exercise.
    wanted = {prescription.pk for prescription in own if not prescription.kind.is_test}
    sessions = [s for s in history.performed if s.day >= since and s.prescription_id in wanted]

    if stage.until:
        yield _judged(_("Not before %s") % date_format(stage.until, "j M"), today >= stage.until)
    if (bar := stage.least_weeks) and episode:
        yield _at_least(_weeks_text(episode), max(0, episode.weeks_on(today)), bar)
    if bar := stage.least_days:
        days = max(0, (today - since).days)
        yield _at_least(_("%(value)s of %(bar)d days in the stage"), days, bar)
    if bar := stage.least_days_exercised:
        days = len({session.day for session in sessions})
        yield _at_least(_("%(value)s of %(bar)d days exercised"), days, bar)
    scored = [one for one in own if one.leading_kind.is_scored and not one.has_run_out]
    if (bar := stage.least_score) and (scored or not own):
        yield from _score_criteria(history, scored, since, bar)
    for gate in stage.measure_gates:
        if found := next((one for one in prescribed if one.exercise == gate.exercise), None):
            yield from _gate_criteria(history, found, since, gate)
    if stage.most_pain is not None:
        yield _pain_criterion(history, stage.most_pain)


def _at_least(words: str, value: int, bar: int) -> Criterion:
    return _judged(words % {"value": value, "bar": bar}, value >= bar)


def _weeks_text(episode: Episode) -> str:
    if not episode.onset_on:
        return _("%(value)s of %(bar)d weeks since care began")
    if episode.is_operation:
        return _("%(value)s of %(bar)d weeks since the operation")
    return _("%(value)s of %(bar)d weeks since the onset")


def _score_criteria(
    history: History, scored: list[Prescription], since: date, bar: int
) -> Iterator[Criterion]:
    """An exercise that is only reported has no score, and must not hold the patient for ever."""
    measured = [one for one in scored if not _is_only_reported(history, one, since)]
    if len(measured) < len(scored):
        names = ", ".join(f"“{one.name}”" for one in scored if one not in measured)
        yield Criterion(_("No score for %s: reported, not measured") % names, "waived")
        if not measured:
            return
    scores = [_recent(history, one, SCORE, since, RECENT) for one in measured]
    worst = None
    if scores and all(scores):
        worst = whole(min(_mean(run[:RECENT]) for runs in scores for run in runs))
    figures = {"value": "–" if worst is None else worst, "bar": bar}
    text = _("Lowest recent score %(value)s, needs %(bar)d") % figures
    yield _judged(text, worst is not None and worst >= bar)
    # Older scores, or those of a few repetitions, must not stand in for unseen work.
    seen = ([s for s in history.performed_in[one.pk] if not s.is_reported] for one in measured)
    latest = (session for sessions in seen for session in sessions[:RECENT])
    if any(session.was_mostly_unseen and session.day >= since for session in latest):
        yield _judged(_("Most of a recent session was not judged"), False)


def _is_only_reported(history: History, prescription: Prescription, since: date) -> bool:
    """Lately, so that the scores of somebody who has given up the camera do not stand."""
    latest = [one for one in history.performed_in[prescription.pk] if one.day >= since][:RECENT]
    return bool(latest) and all(session.is_reported for session in latest)


def _gate_criteria(
    history: History, prescription: Prescription, since: date, gate: MeasureGate
) -> Iterator[Criterion]:
    """One for each sensor in use. A test has its latest result, and all else its recent mean."""
    if not (gauge := gauge_of(prescription, gate.measure)):
        return
    words = {"name": gauge.name, "bar": bar_text(gate, gauge)}
    count = 1 if prescription.kind.is_test else RECENT
    runs = _recent(history, prescription, gate.measure, since, count)
    unread = Criterion(_("%(name)s: no reading, needs %(bar)s") % words, "unread")
    if not runs or _is_only_reported(history, prescription, since):
        yield unread
        return
    for run in runs:
        sides = split_by_side(prescription, run).values()
        worst = max if gate.at_least is None else min
        mean = worst((_mean(own[:count]) for own in sides if own), default=run[0].value)
        value = rounded(mean, 1) if gauge.measure.is_outcome else whole(mean)
        words["value"] = gauge.measure.text(value)
        words["sensor"] = sensor_name(run[0].measure.source)
        roughest = max((one.measure for one in run[:count]), key=lambda one: one.error or 0)
        words["value"] = f"{words['value']} {roughest.error_text}".strip()
        text = _("%(name)s: %(value)s by %(sensor)s, needs %(bar)s") % words
        is_met = gate.is_met_by(value)
        if is_met and not all(sides):
            yield unread
        elif is_met and abs(value - gate.bar) < (roughest.error or 0):
            yield Criterion(_("%s. Too close for the camera to tell") % text, "unread")
        else:
            yield _judged(text, is_met)


def _recent(
    history: History, prescription: Prescription, code: str, since: date, count: int
) -> list[list[Reading]]:
    """A run for each sensor of the last `count`: one that flatters must not lift another's."""
    series = history.series(prescription, code.partition(".")[0], count)
    runs = ([one for one in run if one.session.day >= since] for run in series)
    return [run for run in runs if run and run[0].measure.code == code]


def _mean(run: list[Reading]) -> float:
    return fmean(reading.value for reading in run)


def _pain_criterion(history: History, bar: int) -> Criterion:
    rated = [one.pain for one in _last_days(history) if one.pain is not None]
    if not rated:
        return Criterion(_("Recent pain: no rating, at most %d") % bar, "unread")
    text = _("Recent pain %(value)s, at most %(bar)d") % {"value": max(rated), "bar": bar}
    return _judged(text, max(rated) <= bar)


def _last_days(history: History) -> list[Summary]:
    """All sessions of the last days on which there were any, even those that counted nothing."""
    days = sorted({session.day for session in history.sessions})[-RECENT:]
    return [session for session in history.sessions if session.day in days]


def _warnings(history: History) -> list[Criterion]:
    """Whatever a stage asks, nobody is put forward while these hold."""
    recent = _last_days(history)
    found = {
        _("Sessions are suspended"): history.is_suspended,
        _("No session for over a week"): bool(recent)
        and (history.today - max(session.day for session in recent)).days > 7,
        _("Passed a safety limit lately"): any(
            s.alarms and not s.only_warned_early for s in recent
        ),
        _("May have passed a safety limit lately"): any(s.only_warned_early for s in recent),
        _("Said “that hurts” lately"): any(session.hurts for session in recent),
        _("Stopped for pain or feeling unwell lately"): any(
            session.ending in (Ending.PAIN, Ending.UNWELL) for session in recent
        ),
    }
    return [_judged(text, False) for text, applies in found.items() if applies]
