"""Finds the kinds of session that `settings.SESSION_KINDS` lists."""

from functools import cache
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.core.signals import setting_changed
from django.dispatch import receiver
from django.utils.module_loading import import_string

if TYPE_CHECKING:
    from exercises.session_kind import SessionKind

# Begins the slug of an exercise that a therapist wrote down.
WRITTEN_PREFIX = "written-"
# Begin those of one that was recorded at the webcam: of repetitions, or held.
RECORDED_PREFIX, HELD_PREFIX = "own-", "held-"


@cache
def all_kinds() -> tuple["SessionKind", ...]:
    return tuple(import_string(f"{app}.kind.KIND") for app in settings.SESSION_KINDS)


@cache
def _by_slug() -> dict[str, "SessionKind"]:
    return {slug: kind for kind in all_kinds() for slug in kind.slugs}


def kind_for(slug: str) -> "SessionKind":
    """A slug that no kind has is taken for the first kind's."""
    if kind := _by_slug().get(slug):
        return kind
    own = (one for one in all_kinds() if one.own_prefix and slug.startswith(one.own_prefix))
    return next(own, all_kinds()[0])


def reported_kind() -> "SessionKind":
    return next(kind for kind in all_kinds() if kind.takes_reports)


@receiver(setting_changed)
def _forget(setting: str, **_signal: Any) -> None:
    if setting == "SESSION_KINDS":
        all_kinds.cache_clear()
        _by_slug.cache_clear()
