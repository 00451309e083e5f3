"""The form for uploading a recording."""

import re
from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from exercises.models import Prescription
from motion.errors import InputError
from motion.formats.options import FASTEST_HZ, SLOWEST_HZ, ReadOptions, channel_names
from patients.forms.fields import date_input
from patients.languages import technical

LARGEST_MB = 50


class RecordingForm(forms.Form):
    """One session's file."""

    recording = forms.FileField(
        label=_("The file"),
        max_length=255,
        widget=forms.FileInput(attrs={"data-largest": LARGEST_MB * 10**6}),
    )
    day = forms.DateField(
        label=_("The day on which it was recorded"),
        widget=date_input(),
    )
    rate = forms.FloatField(
        label=_("Samples per second"),
        help_text=_("Only for a file that has no times of its own."),
        min_value=SLOWEST_HZ,
        max_value=FASTEST_HZ,
        required=False,
    )
    channels = forms.CharField(
        label=_("Names for its channels"),
        help_text=_("Only for a file that leaves them unnamed, as in A1=emg.1 A3=fmg.1"),
        max_length=1000,
        required=False,
    )

    def __init__(
        self,
        prescription: Prescription,
        data: Any = None,
        files: Any = None,
        *,
        initial: dict[str, Any],
    ) -> None:
        self._needs_clock = prescription.kind.needs_clock(prescription)
        self._days = (prescription.starts_on, prescription.patient.today())
        super().__init__(data, files, initial={"day": self._days[1]} | initial)
        self.fields["day"].widget.attrs.update(min=str(self._days[0]), max=str(self._days[1]))

    def clean_recording(self) -> Any:
        if (file := self.cleaned_data["recording"]).size > LARGEST_MB * 10**6:
            raise forms.ValidationError(_("That is over the limit of %d MB.") % LARGEST_MB)
        return file

    def clean_day(self) -> date:
        day: date = self.cleaned_data["day"]
        if day > self._days[1]:
            raise forms.ValidationError(_("That day has not come yet."))
        if day < self._days[0]:
            raise forms.ValidationError(_("That is before the exercise was prescribed."))
        return day

    def clean_channels(self) -> dict[str, str]:
        pairs = re.sub(r"\s*=\s*", "=", self.cleaned_data["channels"]).replace(",", " ")
        try:
            return channel_names(pairs.split())
        except InputError as error:
            raise forms.ValidationError(technical(str(error))) from error

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(
            self.cleaned_data["rate"], self.cleaned_data["channels"], self._needs_clock
        )
