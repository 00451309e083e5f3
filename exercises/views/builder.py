"""The programme builder: one page on which to find exercises, order them and set their doses.

Its script asks the same address for a `part` of the page, and nothing is stored until it is saved.
"""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import prefetch_related_objects
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from exercises.builder import DoseList, Prescriptions, minutes_a_day, total_text
from exercises.catalogue import Entry, catalogue, entry_of, whose_own
from exercises.forms.builder import SEEN_ORDER, BuilderForm, Row, new_row
from exercises.forms.dose import RULED_OUT
from exercises.forms.library import FilterForm
from exercises.models import Dose, Prescription
from exercises.targets import target_in_force
from exercises.wording import band_text
from patients.access import Scope, SignedIn, allow, get_patient
from patients.models import STAFF, Role, Side
from patients.pages import numbers_in, page_of, posted, searched

Context = dict[str, Any]
FIRST_FOUND = 24


@allow(*STAFF)
def builder(request: SignedIn, pk: int) -> HttpResponse:
    patient = get_patient(request.user, Scope.ADMINISTRATIVE, pk)
    prefetch_related_objects([patient], "precautions", "episodes")
    asked, episodes = request.POST or request.GET, list(patient.open_episodes())
    chosen = numbers_in(asked.getlist("episode"))
    latest = episodes[-1] if episodes else None
    episode = next((one for one in episodes if one.pk in chosen), latest)
    side = asked.get("side", "") if asked.get("side") in Side.values else ""
    context = {
        "title": _("Exercises for %s") % patient,
        "back": page_of(request.user, pk),
        "patient": patient,
        "episodes": episodes,
        "episode": episode,
        "side": side,
        "sides": () if episodes and all(one.side for one in episodes) else Side.choices,
    }
    return builder_page(request, Prescriptions(patient, episode, side), context)


@allow(*STAFF)
def choose_exercise(request: SignedIn, pk: int) -> HttpResponse:
    """The address at which a single exercise used to be chosen."""
    return redirect("builder", get_patient(request.user, Scope.ADMINISTRATIVE, pk).pk)


def builder_page(request: SignedIn, doses: DoseList[Any], context: Context) -> HttpResponse:
    """`context` has the page's `title`, and where `back` leads."""
    part = request.GET.get("part")
    if part == "found":
        return render(request, "exercises/builder/found.html", _found(request, doses))
    if part == "row":
        owner = whose_own(request.user, doses.patient)
        entry = entry_of(request.user.clinic, request.GET.get("exercise", ""), owner)
        row = _shown(request, new_row(doses, entry))
        return render(request, "exercises/builder/row.html", {"shown": row})
    if part == "preview":
        return _preview(request, BuilderForm(request.POST, doses, request.user))
    if request.method == "POST":
        with transaction.atomic():
            doses.lock()
            form = BuilderForm(posted(request), doses, request.user)
            if form.save():
                return _saved(request, form, context["back"])
    else:
        form = BuilderForm(None, doses, request.user)
    context |= {
        "builder": form,
        "is_refused": request.method == "POST",
        "order_name": SEEN_ORDER,
        "rows": [_shown(request, row) for row in form.rows],
        "total": total_text(row.dose for row in form.kept),
        "whose": doses.patient,
    }
    return render(request, "exercises/builder/page.html", context | _found(request, doses))


def _saved(request: SignedIn, form: BuilderForm, back: str) -> HttpResponse:
    count, total = len(form.kept), total_text(row.dose for row in form.kept)
    saved = ngettext("Saved: %d exercise.", "Saved: %d exercises.", count) % count
    messages.success(request, f"{saved} {total}." if total else saved)
    for row in form.kept:
        if row.form.is_bound and (warning := _warning(request, row.dose)):
            messages.warning(request, f"{row.dose}: {warning}")
    # Going straight to the download would leave the unsaved page on the screen.
    return redirect(f"{request.path}?print" if "print" in request.POST else back)


def _found(request: SignedIn, doses: DoseList[Any]) -> Context:
    filters = FilterForm(request.GET, auto_id="find_%s")
    owner = whose_own(request.user, doses.patient)
    entries = catalogue(request.user.clinic, searched(request), owner, **filters.chosen())
    # An admin is not shown the patient's condition, which these would give away.
    episode = getattr(doses, "episode", None) if request.user.role == Role.THERAPIST else None

    def is_suggested(entry: Entry) -> bool:
        return bool(episode and episode.condition in entry.info.conditions)

    entries.sort(key=lambda entry: not is_suggested(entry))
    shown = entries if "all" in request.GET else entries[:FIRST_FOUND]
    cards = [
        {"entry": one, "is_suggested": is_suggested(one), "conflict": _conflict(request, dose)}
        for one in shown
        for dose in [doses.new(one)]
    ]
    return {"filters": filters, "search": searched(request), "cards": cards, "found": len(entries)}


def _preview(request: SignedIn, form: BuilderForm) -> JsonResponse:
    rows = {row.key: _words(request, row) for row in form.kept}
    return JsonResponse({"rows": rows, "total": total_text(row.dose for row in form.kept)})


def _shown(request: SignedIn, row: Row) -> Context:
    dose, episode = row.dose, None
    if isinstance(dose, Prescription) and request.user.role == Role.THERAPIST:
        episodes = {one.pk: one for one in dose.patient.open_episodes()}
        episode = episodes.get(dose.episode_id or 0) if len(episodes) > 1 else None
    words = _words(request, row)
    if next(iter(row.form.errors), "") in row.form.fields:
        # The field shows its own error.
        words["warning"] = ""
    return {"row": row, "episode": episode, **words}


def _words(request: SignedIn, row: Row) -> dict[str, str]:
    """An invalid row has no summary, since its dose still holds the values from before."""
    form, dose = row.form, row.dose
    if form.errors:
        name, problems = next(iter(form.errors.items()))
        problem = f"{form[name].label}: {problems[0]}" if name in form.fields else str(problems[0])
        if form.conflict and request.user.role == Role.THERAPIST:
            problem = form.conflict
        return {"summary": "", "warning": problem}
    parts = [dose.dose_text, dose.days_display, *dose.details]
    if measure := dose.kind.target_measure(dose):
        parts.append(_("target %s") % band_text(measure, (dose.target_low, dose.target_high)))
    parts.append(_("%d min a day") % minutes_a_day(dose))
    if isinstance(dose, Prescription) and request.user.role == Role.THERAPIST:
        parts += [_("told to stop at: %s") % one for one in dose.cut_short_by()]
    if dose.info.is_tracked and not dose.kind.can_lead(dose):
        parts.append(_("Guided without the camera, which cannot follow this dose"))
    return {"summary": " · ".join(parts), "warning": _warning(request, dose)}


def _warning(request: SignedIn, dose: Dose) -> str:
    if not isinstance(dose, Prescription):
        return ""
    is_therapist = request.user.role == Role.THERAPIST
    return _conflict(request, dose) or target_in_force(dose).explained(is_therapist)


def _conflict(request: SignedIn, dose: Dose) -> str:
    if not isinstance(dose, Prescription) or not (conflict := dose.conflict()):
        return ""
    return conflict if request.user.role == Role.THERAPIST else str(RULED_OUT)
