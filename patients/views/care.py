"""A therapist's precautions, notes and limits for one patient."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from patients.access import Scope, SignedIn, allow, get_patient, get_record
from patients.care import current_notes, save_care, write_note
from patients.forms.care import CareForm, NoteForm, PrecautionForm
from patients.models import Note, Precaution, Role
from patients.pages import form_page, page_of, paged, posted
from patients.precautions import lift_precaution, set_precaution


@allow(Role.THERAPIST)
def precautions(request: SignedIn, pk: int) -> HttpResponse:
    patient = get_patient(request.user, Scope.CLINICAL, pk)
    form = PrecautionForm(posted(request), instance=Precaution(patient=patient))
    if form.is_valid():
        set_precaution(request.user, form.instance)
        messages.success(request, _("Saved. It applies to every exercise from the next session."))
        return redirect("precautions", patient.pk)
    return render(request, "patients/precautions.html", {"patient": patient, "form": form})


@allow(Role.THERAPIST)
@require_POST
def lift(request: SignedIn, pk: int) -> HttpResponse:
    precaution = get_record(request.user, Scope.CLINICAL, Precaution, pk)
    lift_precaution(request.user, precaution)
    messages.success(request, _("Lifted: %(precaution)s.") % {"precaution": precaution})
    return redirect("precautions", precaution.patient_id)


@allow(Role.THERAPIST)
def care(request: SignedIn, pk: int) -> HttpResponse:
    patient = get_patient(request.user, Scope.CLINICAL, pk)
    form, back = CareForm(posted(request), instance=patient), page_of(request.user, pk)
    if form.is_valid():
        save_care(request.user, patient)
        messages.success(request, _("Saved."))
        return redirect(back)
    return form_page(request, form, _("Condition and pain limit"), back=back, label=patient)


@allow(Role.THERAPIST)
def notes(request: SignedIn, pk: int) -> HttpResponse:
    patient, form = get_patient(request.user, Scope.CLINICAL, pk), NoteForm(posted(request))
    if form.is_valid():
        write_note(request.user, patient, form.cleaned_data["text"])
        return redirect("notes", patient.pk)
    context = {"patient": patient, "form": form, "page": paged(request, current_notes(patient), 20)}
    return render(request, "patients/notes.html", context)


@allow(Role.THERAPIST)
def correct_note(request: SignedIn, pk: int) -> HttpResponse:
    note = get_record(request.user, Scope.CLINICAL, Note, pk)
    while newer := Note.objects.filter(replaces=note).first():
        note = newer
    form = NoteForm(posted(request), initial={"text": note.text})
    back = reverse("notes", args=[note.patient_id])
    if form.is_valid():
        write_note(request.user, note.patient, form.cleaned_data["text"], note)
        return redirect(back)
    intro = _("The earlier wording stays in the record.")
    return form_page(request, form, _("Correct a note"), intro=intro, back=back)
