"""Replays a therapist's own recording, judged as their unsaved form would judge it."""

from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from assessment.replay_data import as_json, replay_of
from exercises.forms.authoring import ExerciseForm
from exercises.written import get_exercise
from motion.engine.batch import assess
from patients.access import SignedIn, allow
from patients.models import Role


@allow(Role.THERAPIST)
@require_POST
def replay(request: SignedIn, pk: int) -> HttpResponse:
    own = get_exercise(request.user, pk)
    if own.is_written or (performance := own.proposal.performance) is None:
        raise Http404
    choice = ExerciseForm(request.POST, own).so_far()
    plan = choice.plan
    found = assess(performance, plan)
    if plan.definition.is_held:
        counted = ngettext("%d hold was found.", "%d holds were found.", found.count)
    else:
        counted = ngettext("%d repetition was found.", "%d repetitions were found.", found.count)
    passed = sum(one.ok is True for one in found.repetitions)
    summary = f"{counted % found.count} " + _("Within these targets and limits: %d.") % passed
    if not found.count:
        summary = _("This measure finds nothing in your recording. Choose another.")
    return as_json(replay_of(plan, performance, found) | {"summary": summary, "choice": choice.key})
