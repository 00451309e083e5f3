"""The page that adds a session from a recording, or from a video that the browser tracks."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from assessment.forms import RecordingForm
from assessment.uploading import LARGEST_UNPACKED_MB, add_session_from
from assessment.views.exercising import detour_for, on_hold
from exercises.models import Prescription
from motion.errors import InputError
from motion.formats import recording_from
from motion.recording import Recording
from patients.access import SignedIn, allow, clinical_scope, get_record
from patients.languages import technical
from patients.models import Role


def _read(data: bytes, form: RecordingForm) -> Recording:
    try:
        return recording_from(data, LARGEST_UNPACKED_MB * 10**6, form.options)
    except InputError as error:
        raise InputError(technical(str(error))) from error


@allow(Role.PATIENT, Role.THERAPIST)
def upload(request: SignedIn, pk: int) -> HttpResponse:
    prescription = get_record(request.user, clinical_scope(request.user), Prescription, pk)
    is_patient = request.user.role == Role.PATIENT
    if is_patient and (detour := detour_for(request, prescription)):
        return detour
    if prescription.activity and not prescription.activity.takes_files:
        raise Http404
    if prescription.ended_on or prescription.conflict():
        return on_hold(request)
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = RecordingForm(prescription, *sent)
    if form.is_valid():
        file, day = form.cleaned_data["recording"], form.cleaned_data["day"]
        try:
            recording = _read(file.read(), form)
            session, warnings = add_session_from(
                request.user, prescription, recording, file.name, day
            )
        except InputError as error:
            form.add_error("recording", f"{file.name}: {_(str(error))}")
        else:
            for warning in warnings[:5]:
                messages.warning(request, f"{file.name}: {technical(warning)}")
            return redirect("summary" if is_patient else "review", session.pk)
    back = reverse("exercise", args=[pk]) if is_patient else None
    context = {"prescription": prescription, "form": form}
    context |= {"back": back or reverse("patient", args=[prescription.patient_id])}
    return render(request, "assessment/upload.html", context)
