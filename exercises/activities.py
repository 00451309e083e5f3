"""What is prescribed like an exercise, but is no series of equal repetitions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from django.http import Http404
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from motion.bimanual import plan as bimanual
from motion.definitions.schema import Data, SafetyLimit

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    from exercises.models.library import Dose

Filled = TypeVar("Filled", bound="Dose")


class NotAnExerciseError(Http404):
    """An activity has no definition, so the pages that need one do not exist for it."""


@dataclass(frozen=True)
class Activity:
    """The dose is `repetitions` of what `counted` names, each taking about `seconds`.

    `limits_under` gives the precautions that it watches, and raises if one rules it out.
    """

    slug: str
    name: "StrOrPromise"
    summary: "StrOrPromise"
    instructions: tuple["StrOrPromise", ...]
    counted: "StrOrPromise"
    repetitions: int
    seconds: float
    settings: type[Data]
    plan: type[Any]
    limits_under: Callable[[str, Sequence[SafetyLimit]], list[SafetyLimit]]
    takes_files: bool = False

    def fill(self, dose: Filled) -> Filled:
        """Make `dose` one of this activity, with its defaults."""
        dose.exercise, dose.days = self.slug, list(range(7))
        dose.sets, dose.repetitions = 1, self.repetitions
        dose.rest_s = dose.target_low = dose.target_high = 0
        return dose

    def matches(self, search: str) -> bool:
        words = " ".join(map(str, (self.name, self.summary, *self.instructions))).casefold()
        return all(word in words for word in search.casefold().split())


EXPLORING = Activity(
    slug="citizen-science",
    name=_("Explore and label pictures"),
    summary=_("Citizen science, steered with both arms, with a stick or in VR"),
    instructions=(
        _("Sit upright. Hold a light stick, or a controller in each hand, with your elbows bent."),
        _("Move both hands to move the pointer over a picture of a real place."),
        _("Push forward to pick up a label, and again to put it on what you find."),
    ),
    counted=ngettext_lazy("%(count)d movement", "%(count)d movements", "count"),
    repetitions=80,
    seconds=6,
    settings=bimanual.Settings,
    plan=bimanual.Plan,
    limits_under=bimanual.ceilings_under,
    takes_files=True,
)
ACTIVITIES = {one.slug: one for one in (EXPLORING,)}

MOVEMENT_NAMES = {
    "left": _("Left"),
    "right": _("Right"),
    "up": _("Up"),
    "down": _("Down"),
    "push": _("Push"),
    "tilt_left": _("Tilt left"),
    "tilt_right": _("Tilt right"),
    "wrist_up": _("Wrist extension"),
    "wrist_down": _("Wrist flexion"),
}
