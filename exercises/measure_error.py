"""What a webcam's expected error lets be said of a change between sessions."""

from collections.abc import Iterable
from math import hypot
from typing import Protocol

from django.utils.translation import gettext as _

from motion.engine.expected_error import View


class Seen(Protocol):
    @property
    def error(self) -> float | None: ...

    @property
    def view(self) -> View | None: ...


def error_of_change(earlier: Iterable[Seen], later: Iterable[Seen]) -> float:
    """A difference of up to this may be the camera's. It is 0 if neither has an error.

    Two views can err in opposite directions every time, so their errors add up in full. A result
    that was stored with no error is taken as from another view, and as no better than the rest.
    """
    runs = [list(earlier), list(later)]
    worst = max((one.error or 0 for run in runs for one in run), default=0)
    errors = [max((one.error or worst for one in run), default=0) for run in runs]
    was_moved = len({one.view for run in runs for one in run}) > 1
    return sum(errors) if was_moved else hypot(*errors)


def view_text(view: View) -> str:
    return {"front": _("from the front"), "oblique": _("at an angle"), "side": _("from the side")}[
        view
    ]
