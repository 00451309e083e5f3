"""The form on which a patient chooses the figure that shows their exercises."""

from django import forms
from django.utils.translation import gettext_lazy as _

from motion.figure.looks import BODIES, SKINS

_BODY_NAMES = {
    "older-woman": _("An older woman"),
    "older-man": _("An older man"),
    "middle-woman": _("A middle-aged woman"),
    "middle-man": _("A middle-aged man"),
    "young-woman": _("A young woman"),
    "young-man": _("A young man"),
}
_SKIN_NAMES = {
    "light": _("Very light skin"),
    "fair": _("Light skin"),
    "medium": _("Medium skin"),
    "brown": _("Brown skin"),
    "dark": _("Dark skin"),
}


class FigureForm(forms.Form):
    body = forms.ChoiceField(choices=[(body, _BODY_NAMES[body]) for body in BODIES])
    skin = forms.ChoiceField(choices=[(skin, _SKIN_NAMES[skin]) for skin in SKINS])
