"""The model for security notices about an account."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from patients.models.people import User

WORDS = {
    "asked password": _("%(by)s asked to print a link that sets a new password for you."),
    "asked second-factor": _("%(by)s asked to remove your second factor."),
    "asked email": _("%(by)s asked to change your email address to %(detail)s."),
    "asked export": _("%(by)s asked for a copy of your whole record."),
    "asked code": _("%(by)s asked to make a code that signs you in."),
    "made code": _("%(by)s made a code that signs you in."),
    "code": _(
        "A code from %(by)s was used to sign in. Any other sign-in or password of yours has ended."
    ),
    "own code": _("A code that you made was used to sign in on another device."),
    "printed link": _("%(by)s made a link that sets a new password for you."),
    "emailed link": _("%(by)s emailed you a link that sets a new password."),
    "reset": _("A link was used to set a new password for you."),
    "second-factor": _("%(by)s removed your second factor."),
    "email": _("%(by)s changed your email address to %(detail)s."),
    "export": _("%(by)s made a copy of your whole record."),
    "therapists": _("%(by)s changed who treats you, and can see your record, to: %(detail)s."),
    "carer joined": _("%(detail)s is now your carer. You can remove them under Account."),
    "carer left": _("%(detail)s has stopped being your carer."),
    "carer removed": _("%(by)s removed your carer, %(detail)s."),
    "carers ended": _(
        "The way that you sign in was reset, so your carers were removed: %(detail)s. "
        "You can invite them again under Account."
    ),
}


class Notice(models.Model):
    """Tells `user` of something that was done to their account. With no `by`, on the server."""

    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    event = models.CharField(max_length=32)
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    detail = models.TextField(blank=True)
    at = models.DateTimeField(default=timezone.now)
    is_seen = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Notice {self.pk}"

    @property
    def text(self) -> str:
        by = self.by.name if self.by else _("The person who runs this site")
        return str(WORDS[self.event] % {"by": by, "detail": self.detail or _("(none)")})
