"""Forms for passwords, codes, the first start, API tokens and account preferences."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from patients.audit import audit_about
from patients.clinics import found_clinic
from patients.forms.fields import LineField, language_field, phone_field, zone_field
from patients.forms.stale import StaleGuard
from patients.models import Clinic, Role, User
from patients.people import add_person


def _check_password(form: forms.Form, owner: User | None) -> None:
    """With no `owner`, the form's own name and email are of the person to be added."""
    data = form.cleaned_data
    owner = owner or User(name=data.get("name", ""), email=data.get("email", ""))
    try:
        if "password" in data:
            validate_password(data["password"], owner)
    except forms.ValidationError as error:
        form.add_error("password", error)


class NewPasswordForm(forms.Form):
    password = forms.CharField(
        label=_("Choose a password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        help_text=_("At least 8 characters. Three unrelated words make a good one."),
    )
    again = forms.CharField(
        label=_("Type it again"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
    )

    def __init__(self, *args: Any, owner: User | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.owner = owner

    def clean(self) -> None:
        _check_password(self, self.owner)

    def clean_again(self) -> None:
        if self.cleaned_data["again"] != self.data.get("password"):
            raise forms.ValidationError(_("The two passwords are not the same."))


class FirstStartForm(NewPasswordForm):
    clinic = LineField(label=_("The clinic's name"), max_length=120)
    time_zone = zone_field()
    emergency_number = phone_field(
        label=_("Emergency number"),
        help_text=_("Patients with chest pain are told to call it: 112, 911 or 999, say."),
    )
    name = LineField(label=_("Your name"), max_length=120)
    email = forms.EmailField(label=_("Your email"), max_length=254)

    field_order = ["clinic", "time_zone", "emergency_number", "name", "email"]

    @transaction.atomic
    def save(self) -> User:
        data = self.cleaned_data
        clinic = found_clinic(
            data["clinic"], time_zone=data["time_zone"], emergency_number=data["emergency_number"]
        )
        admin = add_person(
            clinic, Role.ADMIN, data["name"], data["email"], password=data["password"]
        )
        audit_about(admin, "founded the clinic", admin)
        return admin


class CommandLineForm(forms.Form):
    """The options of `rehab add-person`."""

    role = forms.ChoiceField(choices=[one for one in Role.choices if one[0] != Role.CARER])
    name = LineField(max_length=120)
    email = forms.EmailField(max_length=254)
    clinic = LineField(max_length=120)
    therapist = forms.EmailField(required=False)
    time_zone = zone_field()
    password = forms.CharField(strip=False)

    time_zone.required = False

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        if User.objects.filter(email=email).exists():
            raise forms.ValidationError(_("Somebody already has this address."))
        return email

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        _check_password(self, None)
        if self.errors:
            return data
        self._clinic = Clinic.objects.filter(name=data["clinic"]).first()
        therapists = self._clinic.therapists() if self._clinic else User.objects.none()
        self._therapist = therapists.filter(email=data["therapist"].lower()).first()
        if data["role"] != Role.ADMIN and not self._clinic:
            self.add_error("clinic", _("There is no such clinic. Add its admin first."))
        elif data["role"] == Role.PATIENT and not self._therapist:
            self.add_error("therapist", _("Give the address of one of the clinic's therapists."))
        return data

    @transaction.atomic
    def save(self) -> User:
        data = self.cleaned_data
        return add_person(
            self._clinic or found_clinic(data["clinic"], time_zone=data["time_zone"] or "UTC"),
            Role(data["role"]),
            data["name"],
            data["email"],
            password=data["password"],
            time_zone=data["time_zone"],
            therapist=self._therapist,
        )


class SignInCodeForm(forms.Form):
    code = forms.CharField(
        label=_("Your code"),
        max_length=40,
        help_text=_("Nine letters and numbers. Capitals and dashes do not matter."),
        widget=forms.TextInput(
            {
                "autocomplete": "one-time-code",
                "autocapitalize": "characters",
                "autocorrect": "off",
                "spellcheck": "false",
            }
        ),
    )


class TokenForm(forms.Form):
    name = LineField(label=_("What it is for"), max_length=80)
    can_write = forms.BooleanField(label=_("It may also make changes"), required=False)


class LanguageForm(forms.Form):
    language = language_field(_("The same as my browser"), widget=forms.RadioSelect)


class ZoneForm(StaleGuard, forms.Form):
    time_zone = zone_field()
