"""The form for choosing a reminder's time."""

from datetime import time
from typing import Any

from django import forms
from django.utils.formats import time_format
from django.utils.translation import gettext_lazy as _

from patients.forms.stale import StaleGuard
from reminders.models import Reminder

_HALF_HOURS = [time(hour, minute) for hour in range(24) for minute in (0, 30)]


class ReminderForm(StaleGuard, forms.Form):
    """A list is easier on an unsteady hand than a browser's time picker."""

    at = forms.TypedChoiceField(
        label=_("Remind me at"),
        choices=lambda: [(at.isoformat(), time_format(at)) for at in _HALF_HOURS],
        coerce=time.fromisoformat,
    )
    each_round = forms.BooleanField(
        label=_("If I have exercises several times a day, remind me of the later rounds too"),
        help_text=_("At most four a day. No later one comes at night."),
        required=False,
    )

    def __init__(self, data: Any, reminder: Reminder) -> None:
        each_round = reminder.each_round or not reminder.pk
        super().__init__(data, initial={"at": reminder.at.isoformat(), "each_round": each_round})
