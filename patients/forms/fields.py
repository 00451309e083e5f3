"""Fields that several forms share."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.conf import settings
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

is_phone_number = RegexValidator(
    r"^\+?[\d ()./-]*\d[\d ()./-]*\Z", _("Use only digits, spaces and + ( ) - in a phone number.")
)


@cache
def zone_names() -> list[str]:
    # Some systems list their own setting and a placeholder, which name no place.
    return sorted(available_timezones() - {"localtime", "Factory"})


@cache
def _zones() -> list[tuple[str, str]]:
    return [(zone, zone.replace("_", " ")) for zone in zone_names()]


class LineField(forms.CharField):
    """One line of text, however it was pasted."""

    def to_python(self, value: Any) -> str:
        return " ".join((super().to_python(value) or "").split())


class LinesField(forms.CharField):
    """A browser counts a line end as one character, and sends two."""

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


def zone_field() -> forms.ChoiceField:
    unknown = {"invalid_choice": _("Use a time zone such as Europe/Madrid.")}
    return forms.ChoiceField(label=_("Time zone"), choices=_zones, error_messages=unknown)


def language_field(unchosen: Any, **options: Any) -> forms.ChoiceField:
    choices = [("", unchosen), *settings.LANGUAGES]
    return forms.ChoiceField(label=_("Language"), choices=choices, required=False, **options)


def phone_field(**options: Any) -> forms.CharField:
    return LineField(max_length=30, validators=[is_phone_number], widget=forms.TelInput, **options)


def date_input() -> forms.DateInput:
    return forms.DateInput({"type": "date"}, "%Y-%m-%d")


def time_input() -> forms.TimeInput:
    return forms.TimeInput({"type": "time"}, "%H:%M")


def text_area(rows: int) -> forms.Textarea:
    return forms.Textarea({"rows": rows})
