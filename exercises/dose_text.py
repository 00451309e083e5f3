"""A dose in the reader's words: how much, how often, and how."""

from typing import TYPE_CHECKING

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from exercises.dose_choices import Assistance, BandColour, EachSide, LoadUnit, Support
from exercises.wording import days_text

if TYPE_CHECKING:
    from exercises.models import Dose

WEEK = 7


def time_text(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    if rest or not minutes:
        return ngettext("%d second", "%d seconds", seconds) % seconds
    return ngettext("%d minute", "%d minutes", minutes) % minutes


def amount_text(dose: "Dose") -> str:
    amount = _bouts(dose) if dose.duration_s or dose.distance_m else _repetitions(dose)
    return _("%s, on each side") % amount if dose.each_side else amount


def _repetitions(dose: "Dose") -> str:
    most = dose.repetitions_most
    count = f"{dose.repetitions}–{most}" if most else str(dose.repetitions)
    words = ngettext(
        "%(sets)s set of %(repetitions)s", "%(sets)s sets of %(repetitions)s", dose.sets
    )
    amount = words % {"sets": dose.sets, "repetitions": count}
    if not dose.hold_s:
        return amount
    if dose.sets == 1:
        if count == "1":
            return _("Hold for %s") % time_text(dose.hold_s)
        amount = _("%s times") % count
    return _("%(amount)s, holding for %(time)s") % {
        "amount": amount,
        "time": time_text(dose.hold_s),
    }


def _bouts(dose: "Dose") -> str:
    time = time_text(dose.duration_s) if dose.duration_s else ""
    distance = f"{dose.distance_m} m" if dose.distance_m else ""
    bout = time or distance
    if time and distance:
        bout = _("%(distance)s in about %(time)s") % {"distance": distance, "time": time}
    return f"{dose.sets} × {bout}" if dose.sets > 1 else bout


def frequency_text(dose: "Dose") -> str:
    is_daily = len(dose.days) == WEEK and not dose.days_a_week
    days = days_text(dose.days)
    if count := dose.days_a_week:
        any_days = ngettext("Any %d day a week", "Any %d days a week", count) % count
        days = any_days if len(dose.days) == WEEK else f"{any_days} ({days})"
    if dose.times_a_day == 1:
        return days
    times = _("%d times a day") % dose.times_a_day
    if hours := dose.every_hours:
        spacing = _("Every hour while awake")
        if hours > 1:
            spacing = _("Every %d hours while awake") % hours
        times = f"{spacing}, {times}"
    return times if is_daily else f"{days}, {times[0].lower()}{times[1:]}"


def load_text(dose: "Dose") -> str:
    if not dose.load:
        return ""
    amount = number_format(f"{dose.load:g}", use_l10n=True)
    if dose.load_unit == LoadUnit.STEP_CM:
        return _("A step of %s cm") % amount
    return _("With %(amount)s %(unit)s") % {"amount": amount, "unit": dose.load_unit}


def details_text(dose: "Dose") -> list[str]:
    """All that is not in the amount or the frequency."""
    details = (
        dose.each_side and EachSide(dose.each_side).label,
        load_text(dose),
        dose.band and BandColour(dose.band).label,
        dose.support and Support(dose.support).label,
        dose.eyes_shut and _("Eyes shut"),
        dose.assistance and Assistance(dose.assistance).label,
        dose.lift_s and _("Take %s to move out") % time_text(dose.lift_s),
        dose.lower_s and _("Take %s to come back") % time_text(dose.lower_s),
        dose.effort is not None and _("Aim for an effort of %d out of 10") % dose.effort,
        dose.pain_allowed is not None and pain_text(dose.pain_allowed),
    )
    return [str(one) for one in details if one]


def pain_text(allowed: int) -> str:
    if not allowed:
        return _("It should not hurt")
    return _("Pain up to %d out of 10 is all right, if it settles by the next morning") % allowed
