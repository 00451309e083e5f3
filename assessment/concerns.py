"""What in a patient's last weeks needs their therapist. Each rule is one function."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from statistics import mean, median

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessment.history import History, figure
from assessment.progression import progression
from exercises.models import Ending, Session
from patients.models import HealthCheck, Message, Patient, Urgency

# Worst first.
KINDS = (
    *("emergency", "hold", "unwell", "red flag", "pain", "rising pain", "safety", "consent"),
    *("message", "abandoned", "falling range", "missed", "unscored", "progression"),
)
PAIN_RISE, RANGE_FALL, LEAST_FALL, LAPSED_AFTER_MISSING = 2, 0.1, 5, 3
# Trends compare so many days with the best such run before them.
RUN = 3
# A painful or unfinished session says little once the patient has carried on for this long.
SUPERSEDED_AFTER_DAYS = 14


@dataclass(frozen=True)
class Concern:
    """`evidence` names it for good, so that it can be dealt with. A hold can only be lifted."""

    kind: str
    evidence: str | None
    text: str
    url: str
    day: date


def concerns(
    history: History, flagged: list[HealthCheck], last_message: Message | None
) -> Iterator[Concern]:
    """Within a kind, the newest comes first."""
    patient = history.patient
    yield from _red_flags(patient, flagged)
    for rule in (_sessions, _rising_pain, _falling_range, _missed, _consent, _progression):
        yield from rule(history)
    if last_message and last_message.from_patient:
        url = reverse("conversation", args=[patient.pk], fragment="write")
        day = timezone.localdate(last_message.sent_at, patient.user.zone)
        yield Concern("message", f"message:{last_message.pk}", _("Unanswered message"), url, day)


def _red_flags(patient: Patient, flagged: list[HealthCheck]) -> Iterator[Concern]:
    url = reverse("checks", args=[patient.pk])
    for check in flagged:
        text, day = " · ".join(check.flags), timezone.localdate(check.at, patient.user.zone)
        emergency = check.urgency == Urgency.EMERGENCY
        if check.held:
            yield Concern(
                "emergency" if emergency else "hold", None, _("On hold: %s") % text, url, day
            )
        else:
            kind = "emergency" if emergency else "red flag"
            yield Concern(kind, f"check:{check.pk}", _("Red flag: %s") % text, url, day)


def _about(session: Session, kind: str, text: str, detail: object = "") -> Concern:
    evidence = f"{kind.replace(' ', '-')}:{session.pk}:{detail}"
    return Concern(kind, evidence, text, reverse("review", args=[session.pk]), session.day)


def _sessions(history: History) -> Iterator[Concern]:
    limit = history.patient.pain_limit
    completed = {
        (s.day, s.prescription_id) for s in history.sessions if s.ending == Ending.COMPLETED
    }
    for session in history.sessions:
        made_up_for = (session.day, session.prescription_id) in completed
        superseded = (history.sessions[0].day - session.day).days > SUPERSEDED_AFTER_DAYS
        if session.ending in (Ending.PAIN, Ending.UNWELL):
            yield _about(session, "unwell", session.get_ending_display())
        elif session.ending not in ("", Ending.HELD) and not (made_up_for or superseded):
            yield _about(session, "abandoned", session.get_ending_display())
        if session.pain is not None and session.pain > limit and not superseded:
            text = _("Pain %(pain)d of 10, over the limit of %(limit)d")
            yield _about(
                session, "pain", text % {"pain": session.pain, "limit": limit}, session.pain
            )
        if alarms := figure(session, "alarms"):
            yield _about(session, "safety", _("Passed a safety limit"), alarms)
        if figure(session, "failed"):
            yield _about(session, "unscored", _("A session could not be scored"))


def _runs(values: list[float]) -> list[float]:
    """The mean of each run before the latest. `values` are newest first."""
    return [mean(values[k : k + RUN]) for k in range(RUN, len(values) - RUN + 1)]


def _rising_pain(history: History) -> Iterator[Concern]:
    by_day: dict[date, float] = {}
    for session in history.sessions:
        if session.pain is not None:
            by_day[session.day] = max(by_day.get(session.day, 0), session.pain)
    if len(ratings := list(by_day.values())) < RUN:
        return
    # Two days make a rise, so that one bad day does not.
    now, before = min(ratings[:2]), min([*_runs(ratings), median(ratings[2:][:RUN])])
    if now - before >= PAIN_RISE:
        text = _("Pain rising, from %(before).0f to %(now)d of 10")
        url = reverse("patient", args=[history.patient.pk], fragment="trends")
        day, figures = max(by_day), {"before": before, "now": ratings[0]}
        evidence = f"rising-pain:{_week(day)}:{now}"
        yield Concern("rising pain", evidence, text % figures, url, day)


def _falling_range(history: History) -> Iterator[Concern]:
    for prescription in history.prescriptions:
        measured = history.figures(prescription, "reach")
        if not (earlier := _runs(values := [reach for _, reach in measured])):
            continue
        now, best = median(values[:RUN]), max(earlier)
        # Within the target, less range is what was asked for.
        if best - now >= max(LEAST_FALL, RANGE_FALL * best) and now < prescription.target_low:
            text = _("Range falling in “%(exercise)s”, from %(best).0f to %(now).0f%(unit)s")
            figures = {
                "exercise": prescription,
                "best": best,
                "now": now,
                "unit": prescription.unit,
            }
            url = reverse("patient", args=[history.patient.pk], fragment=f"card-{prescription.pk}")
            day = measured[0][0].day
            yield Concern(
                "falling range", f"range:{prescription.pk}:{_week(day)}", text % figures, url, day
            )


def _missed(history: History) -> Iterator[Concern]:
    missed: list[date] = []
    for day, state in history.all_days:
        missed = [] if state == "done" else [*missed, day] if state == "missed" else missed
    if len(missed) >= LAPSED_AFTER_MISSING and history.prescriptions:
        text = ngettext("Missed %d day", "Missed %d days running", len(missed)) % len(missed)
        url = reverse("patient", args=[history.patient.pk], fragment="calendar")
        yield Concern("missed", f"missed:{_week(missed[-1])}", text, url, missed[-1])


def _consent(history: History) -> Iterator[Concern]:
    patient = history.patient
    consents = [consent for consent in patient.consents.all() if consent.purpose == "care"]
    if consents and (withdrawn_at := consents[-1].withdrawn_at):
        url, day = reverse("patient", args=[patient.pk]), timezone.localdate(withdrawn_at)
        yield Concern("consent", f"consent:{consents[-1].pk}", _("Withdrew consent"), url, day)


def _progression(history: History) -> Iterator[Concern]:
    patient = history.patient
    for found in (progression(history, programme) for programme in patient.programmes.all()):
        if found.stage and found.is_suggested:
            text = _("Ready to finish “%s”") % found.programme
            if found.following:
                text = _("Ready for the stage “%s”") % found.following
            url, today = (
                reverse("patient", args=[patient.pk], fragment="programmes"),
                patient.today(),
            )
            yield Concern("progression", f"stage:{found.stage.pk}:{_week(today)}", text, url, today)


def _week(day: date) -> str:
    """A trend that was dealt with comes back in the next week, if it is still there."""
    return f"{day:%G-%V}"
