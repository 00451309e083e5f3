"""Each test's published procedure in words: what is measured, its source, and its practice."""

from typing import NamedTuple, cast

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from motion.definitions.schema import Definition, Timing
from motion.engine.timed_result import Timed

# By unit. docs/home-tests.md says how they were found.
CHAIR_ERRORS = {"s": 0.4, "stands": 1}


class Words(NamedTuple):
    """`rule` is for therapists. `settle` is said before the clock, and `rest` after it."""

    measured: str
    rule: str
    source: str
    settle: str = ""
    rest: str = ""
    practice: str = ""
    practice_s: int = 8


def timing_of(definition: Definition) -> Timing:
    return cast(Timing, definition.timing)


def risks_a_fall(definition: Definition) -> bool:
    """All but the range checks that are done lying or sitting, or may be."""
    if definition.movements:
        return definition.slug in ("hip-range-check", "trunk-range-check")
    return True


def words_of(definition: Definition) -> Words:
    timing = timing_of(definition)
    return {
        "chair": _chair,
        "up-and-go": _up_and_go,
        "four-stage": _four_stage,
        "one-leg": _one_leg,
        "step": _step,
        "heel-raise": _heel_raise,
        "range": _range,
    }[timing.procedure](timing)


def _steady_yourself() -> str:
    return _("Take hold of your support, and rest.")


def _chair(timing: Timing) -> Words:
    facts = {"stands": timing.stands, "seconds": timing.seconds}
    measured = _("As many stands as possible in %d seconds") % timing.seconds
    rule = _(
        "The result is the number of full stands in %(seconds)d seconds from “go”. More than "
        "halfway up at the end counts as one."
    )
    source = "CDC STEADI, 30-Second Chair Stand (2017)"
    if stands := timing.stands:
        measured = ngettext("%d stand against the clock", "%d stands against the clock", stands)
        measured %= stands
        rule = _(
            "The result is the time from “go” to the top of stand %(stands)d. After %(seconds)d "
            "seconds the test is stopped, and recorded as unable."
        )
        source = "Bohannon, Percept Mot Skills 103:215 (2006)"
    return Words(
        measured,
        rule % facts,
        source,
        settle=_("Sit still, and cross your arms over your chest."),
        rest=_("Sit down and rest."),
        practice=_("With your arms crossed, stand up once and sit down again."),
    )


def _up_and_go(_timing: Timing) -> Words:
    return Words(
        _("The time to stand up, walk 3 metres, turn and sit down"),
        _(
            "The result is the time from “go” until they sit again, at their usual pace and with "
            "their usual walking aid."
        ),
        "CDC STEADI, Timed Up & Go (2017)",
        settle=_("Sit back in the chair, and wait for me."),
        rest=_("Steady yourself with your helper, and sit down when it is safe."),
        practice=_("Stand up, walk to the line, turn, walk back and sit down."),
        practice_s=15,
    )


def _four_stage(_timing: Timing) -> Words:
    return Words(
        _("Four positions of the feet, for 10 seconds each"),
        _(
            "The test ends at the first position that is not held for 10 seconds. The result is "
            "the sum of the seconds held, up to 40. Under 30 means that heel to toe was not held."
        ),
        "CDC STEADI, The 4-Stage Balance Test",
        settle=_("Stand still, with one hand on the counter."),
        rest=_steady_yourself(),
        practice=_(
            "Keep one hand on the counter. Put your feet side by side, and then one half a step "
            "ahead. Then stand as usual."
        ),
        practice_s=12,
    )


def _one_leg(timing: Timing) -> Words:
    return Words(
        _("The best of three tries, up to %d seconds") % timing.seconds,
        _("The result is the longest time on one leg, with the eyes open and the arms crossed."),
        "Nežič et al., Fizioterapija 20(1) (2012); Springer et al. (2007)",
        settle=_("Stand still, with one hand on the counter."),
        rest=_steady_yourself(),
        practice=_("Keep one hand on the counter. Lift one foot for a moment, and put it down."),
    )


def _step(_timing: Timing) -> Words:
    return Words(
        _("As many steps on the spot as possible in 2 minutes"),
        _("The result is the number of times that the right knee comes high enough."),
        "Rikli & Jones, Senior Fitness Test (1999)",
        settle=_("Stand still, and wait for me."),
        rest=_steady_yourself(),
        practice=_("March four steps on the spot, with your knees high enough. Then stand still."),
    )


def _heel_raise(_timing: Timing) -> Words:
    return Words(
        _("As many heel raises on one leg as possible"),
        _(
            "The result is the number of raises, one every two seconds, until they stop, bend the "
            "knee or rise too little. The floor is flat, unlike the published 10° slope."
        ),
        "Hébert-Losier et al., Physiotherapy 103:446 (2017)",
        settle=_("Stand still, and wait for me."),
        rest=_steady_yourself(),
        practice=_(
            "Stay on both feet. Rise onto your toes on one beat, and come down on the next, twice."
        ),
    )


def _range(_timing: Timing) -> Words:
    return Words(
        _("How far each movement goes in comfort"),
        _(
            "Each angle is the furthest that the patient keeps by their own effort, after one "
            "practice. A straight joint is 0°, and a lack of extension is its own figure. A "
            "movement that goes toward a precaution is left out."
        ),
        "DSHS 13-585A, Range of Joint Motion Evaluation Chart (2014)",
        rest=_("Rest now."),
    )


def error_of(definition: Definition, timed: Timed) -> float | None:
    """The engine states none for a chair test, which has not been filmed."""
    return CHAIR_ERRORS[timed.unit] if timing_of(definition).procedure == "chair" else timed.error
