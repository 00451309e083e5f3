from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from patients.access import Scope, SignedIn, allow, get_patient, get_record
from patients.forms import PrecautionForm
from patients.models import Precaution, Role
from patients.precautions import lift_precaution, set_precaution


@allow(Role.THERAPIST)
def precautions(request: SignedIn, pk: int) -> HttpResponse:
    patient = get_patient(request.user, Scope.CLINICAL, pk)
    data = request.POST if request.method == "POST" else None
    form = PrecautionForm(data, instance=Precaution(patient=patient))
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
