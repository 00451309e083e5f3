"""The printout's text, in order: safety first, then the exercises, then the week."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab.lib.colors import black
from reportlab.platypus import Flowable, HRFlowable, KeepTogether, PageBreak, Spacer, Table

from exercises.dose_text import time_text
from exercises.library.labels import POSTURES
from exercises.models import Prescription
from exercises.targets import limiting_precautions
from patients.languages import ENGLISH
from patients.precautions import wordings_for
from patients.warning_signs import action_for, warning_signs
from reports.pdf.fonts import REGULAR
from reports.pdf.paragraph import Text
from reports.printout.contents import Contents, Exercise
from reports.printout.drawings import ExercisePicture, QrCode, pictures_of
from reports.printout.styles import BODY, GAP, HEADING, ITEM, STEP, STRONG, TITLE
from reports.printout.tick_grid import tick_grid

PICTURES_WIDTH, PICTURE_HEIGHT, QR_SIZE = 250, 165, 110
_FLUSH = [(f"{edge}PADDING", (0, 0), (-1, -1), 0) for edge in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
_PLAIN: list[Any] = [("FONT", (0, 0), (-1, -1), REGULAR), ("VALIGN", (0, 0), (-1, -1), "TOP")]


def story(contents: Contents, portal: str, width: float) -> list[Flowable]:
    parts = [
        *_stop_notice(contents, width),
        *_title(contents, portal, width),
        *_section(_("When to stop and get help"), _warning_signs(contents)),
        *_section(_("To keep you safe"), _precautions(contents)),
        *_section(_("Do not do these for now"), _set_aside(contents)),
        *_section(_("What you need"), _equipment(contents)),
        *(_exercise(one, contents, width) for one in contents.exercises),
    ]
    if not contents.exercises:
        return [*parts, _rule(), Text(_("You have no exercises to do this week."), STRONG)]
    return [*parts, PageBreak(), *tick_grid(contents, width)]


def _rule() -> Flowable:
    return HRFlowable("100%", 1.5, color=black, spaceBefore=GAP, spaceAfter=GAP - 4)


def _section(heading: str, parts: Iterable[list[Flowable]]) -> list[Flowable]:
    """A page may end between `parts`, but not inside one or under the heading."""
    groups = list(parts)
    if groups:
        groups[0] = [_rule(), Text(heading, HEADING), *groups[0]]
    return [KeepTogether(group) for group in groups]


def _item(words: str) -> Text:
    return Text(words, ITEM, bullet="•")


def _stop_notice(contents: Contents, width: float) -> Iterator[Flowable]:
    lines = []
    if contents.is_suspended:
        why = _("Your exercises are suspended until your therapist says that you can carry on.")
        lines += [Text(_("Do not exercise for now"), TITLE), Text(why, STRONG)]
    if (flag := contents.flag) and flag.urgency:
        day = date_format(flag.at.astimezone(contents.patient.user.zone), "MONTH_DAY_FORMAT")
        action = action_for(flag.urgency, contents.patient.user.clinic.emergency_number)
        lines.append(
            Text(action, STRONG, label=_("The advice from your health check on %s:") % day)
        )
    if lines:
        padding = [(name, start, end, GAP) for name, start, end, _none in _FLUSH]
        yield Table(
            [[lines]], [width], style=[*_PLAIN, *padding, ("BOX", (0, 0), (-1, -1), 4, black)]
        )
        yield Spacer(0, GAP)


def _title(contents: Contents, portal: str, width: float) -> Iterator[Flowable]:
    user = contents.patient.user
    words = [
        Text(_("Your exercises"), TITLE),
        Text(user.name, STRONG, quoted=True),
        Text(user.clinic.name, BODY, quoted=True),
        Text(_("Printed on %s") % date_format(contents.days[0], "DATE_FORMAT"), BODY),
    ]
    yield Table(
        [[words, QrCode(portal, QR_SIZE)]], [width - QR_SIZE, QR_SIZE], style=_PLAIN + _FLUSH
    )
    words_on_code = _("Your therapist may change this. For the latest, scan the square or go to %s")
    yield Text(words_on_code % portal.partition("://")[2].rstrip("/"), BODY)
    if user.is_simulated:
        yield Text(_("Demo: every person and recording here is simulated."), BODY)
    if get_language() != ENGLISH:
        yield Text(_("Translated by a machine. If anything is unclear, ask your clinic."), BODY)


def _warning_signs(contents: Contents) -> Iterator[list[Flowable]]:
    clinic = contents.patient.user.clinic
    for signs in warning_signs(contents.patient):
        action = Text(signs.action, STRONG, label=_("If yes to any of these:"))
        yield [action, *map(_item, signs.questions), Spacer(0, 4)]
    numbers = ((_("In an emergency:"), clinic.emergency_number), (_("Your clinic:"), clinic.phone))
    yield [
        *(Text(f"{label} {number}", STRONG) for label, number in numbers if number),
        Text(
            _("In an emergency, do not wait for your therapist, and do not drive yourself."), BODY
        ),
    ]


def _precautions(contents: Contents) -> Iterator[list[Flowable]]:
    wordings = wordings_for(contents.patient)
    items = [Text(one.until_text, ITEM, label=text, bullet="•") for one, text in wordings]
    if items:
        words = _("Each of these lasts until your therapist ends it, even after its date.")
        yield [Text(words, BODY), *items]


def _set_aside(contents: Contents) -> Iterator[list[Flowable]]:
    for name in dict.fromkeys(map(str, contents.set_aside)):
        yield [_item(name)]
    for prescription in contents.later:
        day = date_format(prescription.schedule.first_day, "MONTH_DAY_FORMAT")
        yield [_item(f"{prescription}. " + _("Starts on %s.") % day)]


def _equipment(contents: Contents) -> Iterator[list[Flowable]]:
    things = dict.fromkeys(x for one in contents.exercises for x in one.prescription.equipment)
    if things:
        yield [Text(", ".join(things), BODY)]


def _exercise(exercise: Exercise, contents: Contents, width: float) -> Flowable:
    prescription = exercise.prescription
    dose = [
        Text(prescription.dose_text, STRONG),
        Text(prescription.days_display, STRONG),
        *(Text(words, BODY) for words in _particulars(exercise, contents)),
    ]
    pictures, beside = _pictures(prescription), PICTURES_WIDTH + GAP
    parts = [
        _rule(),
        Text(f"{exercise.number}. {prescription}", HEADING),
        Table(
            [[*pictures, dose]],
            [beside / len(pictures)] * len(pictures) + [width - beside],
            style=_PLAIN + _FLUSH,
            spaceAfter=8,
            splitInRow=1,
        ),
        *(
            Text(one.for_patient_text, BODY, label=_("Stop early, even if the steps say more."))
            for one in limiting_precautions(prescription)
        ),
    ]
    if prescription.stops_at_figure:
        parts.append(Text(_("Go no further than the picture shows."), STRONG))
    if prescription.note:
        parts.append(Text(prescription.note, BODY, label=_("From your therapist:")))
    steps = enumerate(prescription.steps, 1)
    parts += [Text(_(step), STEP, bullet=f"{k}.") for k, step in steps]
    if mistakes := prescription.info.mistakes:
        words = " ".join(f"{_(mistake)}." for mistake in mistakes)
        parts.append(Text(words, BODY, label=_("Try to avoid:")))
    return KeepTogether(parts)


def _pictures(prescription: Prescription) -> list[list[Flowable]]:
    """In columns, each with its caption. Wide ones, of somebody lying, share a column."""
    images = pictures_of(prescription)
    if len(images) == 2:
        captions = [_("Start like this"), _end_caption(prescription)]
    else:
        # Such a picture shows only the posture.
        has_photo = prescription.own and prescription.own.photo_id
        captions = ["" if has_photo else str(POSTURES[prescription.info.posture])]
    is_stacked = images[0].width > 1.3 * images[0].height
    width = 0.72 * PICTURES_WIDTH if is_stacked else PICTURES_WIDTH / len(images)
    columns: list[list[Flowable]] = [
        [ExercisePicture(image, width, PICTURE_HEIGHT), *([Text(words, BODY)] if words else [])]
        for image, words in zip(images, captions, strict=True)
    ]
    return [[one for column in columns for one in column]] if is_stacked else columns


def _end_caption(prescription: Prescription) -> str:
    """The figure's stretch is no goal."""
    info = prescription.info
    if info.form == "hold" and not (info.is_tracked and prescription.definition.urges):
        return _("As far as is comfortable")
    return _("Move to here")


def _particulars(exercise: Exercise, contents: Contents) -> Iterator[str]:
    prescription, schedule = exercise.prescription, exercise.prescription.schedule
    if schedule.first_day > contents.days[0]:
        yield _("Starts on %s.") % date_format(schedule.first_day, "MONTH_DAY_FORMAT")
    if schedule.last_day:
        yield _("The last day is %s.") % date_format(schedule.last_day, "MONTH_DAY_FORMAT")
    yield from prescription.details
    if prescription.sets > 1 and prescription.rest_s:
        yield _("Rest for %s between sets") % time_text(prescription.rest_s)
    if prescription.equipment:
        yield _("You need:") + " " + ", ".join(prescription.equipment)
    if not prescription.can_be_reported:
        yield _("Do this one on the screen, where it is measured.")
