"""The view that makes a repetition the reference."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assessment.replay_data import reference_from
from assessment.session_movement import is_worn
from exercises.models import Session
from exercises.prescribing import set_reference
from kinds.coached.views import replayable_result
from motion.errors import InputError
from patients.access import Scope, SignedIn, allow, get_record
from patients.forms.stale import check_seen
from patients.models import Role


@allow(Role.THERAPIST)
@require_POST
def make_reference(request: SignedIn, pk: str, number: int) -> HttpResponse:
    result = replayable_result(session := get_record(request.user, Scope.CLINICAL, Session, pk))
    if not 1 <= number <= len(result.assessment.repetitions):
        raise Http404
    repetition = result.assessment.repetitions[number - 1]
    try:
        words = _(
            "Nothing was changed: after you opened that page, another reference was chosen or "
            "the session was scored again. Look at it as it is now."
        )
        check_seen(request, result.pk, session.prescription.reference_id, words=words)
        if session.plan.definition.is_held:
            raise InputError(_("A hold is timed, and is compared with no reference."))
        if is_worn(session):
            raise InputError(_("One worn sensor sees too little of the body to make a reference."))
        if repetition.reach is None:
            raise InputError(_("This repetition was not seen well enough to be the reference."))
        set_reference(request.user, session.prescription, reference_from(session, repetition))
    except InputError as error:
        messages.warning(request, str(error))
    else:
        text = _("Repetition %d is now the reference for new sessions. Past verdicts stay.")
        messages.success(request, text % number)
    return redirect("review", session.pk)
