"""Views for making a new exercise by recording it."""

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from devices.protocol import decode_clip
from exercises.catalogue import draft_exercise, save_exercise
from exercises.demonstration import demonstration
from exercises.forms.authoring import ExerciseForm, SetupForm
from exercises.models.library import ON_THE_ARMS
from exercises.placement import placement_of
from exercises.views.written import written_form
from exercises.written import get_exercise
from motion.authoring.proposal import propose
from motion.authoring.setup import Setup, readiness
from motion.engine.plan import make_plan
from motion.errors import InputError
from motion.recording import Stream
from patients.access import SignedIn, allow
from patients.models import Role
from patients.pages import posted


def _clip_in(request: SignedIn) -> Stream:
    """A form's body has already been read, for its CSRF token."""
    if request.content_type != "application/json":
        raise InputError(_("The recording must be sent as JSON."))
    return decode_clip(request.body)


@allow(Role.THERAPIST)
def record(request: SignedIn) -> HttpResponse:
    """The address holds the setup, and a post's body is the clip."""
    form = SetupForm(request.GET)
    if request.method != "POST":
        setup = form.setup() if form.is_valid() else Setup()
        context = {"form": form, "placement": placement_of(setup.plan)}
        return render(request, "exercises/record.html", context)
    try:
        draft = draft_exercise(request.user, propose(_clip_in(request), form.setup()))
    except InputError as error:
        return JsonResponse({"error": _(str(error))}, status=400)
    return JsonResponse({"next": reverse("edit-exercise", args=[draft.pk])}, status=201)


@allow(Role.THERAPIST)
@require_POST
def framing(request: SignedIn) -> HttpResponse:
    """Whether the therapist is in view and in position, from their last frames. Nothing is kept."""
    try:
        found = readiness(SetupForm(request.GET).setup(), _clip_in(request))
    except InputError as error:
        return JsonResponse({"error": _(str(error))}, status=400)
    return JsonResponse(found._asdict())


@allow(Role.THERAPIST)
def edit(request: SignedIn, pk: int) -> HttpResponse:
    own = get_exercise(request.user, pk)
    if own.is_written:
        return written_form(request, own)
    form = ExerciseForm(posted(request), own)
    if form.is_valid():
        uses_reference = form.cleaned_data.get("uses_reference", False)
        own.loading = ON_THE_ARMS if form.cleaned_data["arms_bear"] else ""
        save_exercise(request.user, own, form.definition(), uses_reference, form.reference)
        messages.success(request, _("Saved. Everybody in the clinic can prescribe it."))
        return redirect("library-exercise", own.definition.slug)
    shown = demonstration(make_plan(form.chosen.definition))
    context = {"form": form, "own": own, "demonstration": shown}
    return render(request, "exercises/edit_exercise.html", context)
