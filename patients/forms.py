from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext_lazy as _

from patients.models import Clinic, Precaution, Restricted, Role, Side, User
from patients.people import add_person


class PrecautionForm(forms.ModelForm[Precaution]):
    measure = forms.ChoiceField(label=_("Movement"), choices=Restricted.choices)
    side = forms.ChoiceField(
        label=_("Side"), choices=[("", _("Both sides")), *Side.choices], required=False
    )
    most_deg = forms.IntegerField(
        label=_("Up to (°)"),
        min_value=0,
        max_value=180,
        help_text=_("For crossing the midline, 0 is the midline."),
    )

    class Meta:
        model = Precaution
        fields = ["measure", "side", "most_deg", "reason"]
        labels = {"reason": _("Reason (optional)")}


class PersonForm(forms.Form):
    role = forms.ChoiceField(choices=Role.choices)
    name = forms.CharField(max_length=120)
    email = forms.EmailField(max_length=254)
    clinic = forms.CharField(max_length=120)
    therapist = forms.EmailField(required=False)
    time_zone = forms.CharField(required=False)
    password = forms.CharField(strip=False, validators=[validate_password])

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        if User.objects.filter(email=email).exists():
            raise forms.ValidationError(_("Somebody already has this address."))
        return email

    def clean_time_zone(self) -> str:
        zone: str = self.cleaned_data["time_zone"]
        if zone and zone not in available_timezones():
            raise forms.ValidationError(_("Use a name such as Europe/Madrid."))
        return zone

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        if data["role"] != Role.ADMIN and not Clinic.objects.filter(name=data["clinic"]).exists():
            self.add_error("clinic", _("There is no such clinic. Add its admin first."))
        elif data["role"] == Role.PATIENT and not self._therapist():
            self.add_error("therapist", _("Give the address of one of the clinic's therapists."))
        return data

    def _therapist(self) -> User | None:
        data = self.cleaned_data
        therapists = User.objects.filter(role=Role.THERAPIST, clinic__name=data["clinic"])
        return therapists.filter(email=data["therapist"].lower()).first()

    def save(self) -> User:
        data = self.cleaned_data
        defaults = {"time_zone": data["time_zone"] or "UTC"}
        clinic = Clinic.objects.get_or_create(name=data["clinic"], defaults=defaults)[0]
        return add_person(
            clinic,
            Role(data["role"]),
            data["name"],
            data["email"],
            password=data["password"],
            time_zone=data["time_zone"],
            therapist=self._therapist(),
        )
