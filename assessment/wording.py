"""Display text for the engine's codes: cues for patients, and findings for therapists."""

from django.template.defaultfilters import floatformat
from django.utils.translation import gettext, gettext_lazy

from exercises.wording import label_of, unit_of, value_text
from motion.engine.extension import clinical, has_lag, is_hinge
from motion.engine.plan import Plan
from motion.engine.replies import cue_phrase
from motion.engine.results import Cue, Fault
from motion.faults.fault_labels import DIFFERS, GOOD
from motion.rounding import rounded, whole

PRAISE = (gettext_lazy("Good."), gettext_lazy("Well done."), gettext_lazy("Just like that."))
GENERAL_CUES = {
    "safety": gettext_lazy("That was past your safe limit. Make the next one smaller."),
    "far_enough": gettext_lazy("Good. That is far enough."),
    "unmeasured": gettext_lazy("Counted, but I could not see all of it."),
    "differs": gettext_lazy("Move smoothly, out and back."),
    "stepped": gettext_lazy("That is fine. Hold on, and get steady."),
    "find_position": gettext_lazy(
        "Take your time. I will start the clock when you are in position."
    ),
    "not_managed": gettext_lazy("That is all right. We will leave that one for today."),
}
BRIEF_CUES = {
    "repetitions": gettext_lazy("Try to hold the next one a little longer."),
    "hold": gettext_lazy("Try to hold the next one a little longer."),
    "stretch": gettext_lazy("Keep it gentle, so that you can stay a little longer."),
}
# By code and key.
KEYED_CUES = {
    ("fast", "lift"): gettext_lazy("Move out more slowly."),
    ("fast", "lower"): gettext_lazy("Come back more slowly."),
    ("wrong_side", "left"): gettext_lazy("That was the other side. Work your left side now."),
    ("wrong_side", "right"): gettext_lazy("That was the other side. Work your right side now."),
    ("check_side", "left"): gettext_lazy("Just to check: this is for your left side."),
    ("check_side", "right"): gettext_lazy("Just to check: this is for your right side."),
}
# By key. They are in seconds.
TIMED_FINDINGS = {
    "hold": gettext_lazy("Held for %(value)s s of %(limit)s s"),
    "lift": gettext_lazy("Moved out in %(value)s s, instead of %(limit)s s"),
    "lower": gettext_lazy("Came back in %(value)s s, instead of %(limit)s s"),
}
TIMED_WAYS = {"brief": gettext_lazy("Held too briefly"), "fast": gettext_lazy("Too fast")}
ALARM = gettext_lazy("Stop. That is past your safe limit. Come back gently.")
EARLY_ALARM = gettext_lazy("Stop. That may be past your safe limit. Come back gently.")
EARLY_FINDING = gettext_lazy(
    "%(label)s %(value)s in a view that reads low, so perhaps past the safety limit of %(limit)s"
)
FINDINGS = {
    "safety": gettext_lazy("%(label)s %(value)s, past the safety limit of %(limit)s"),
    "short": gettext_lazy("%(label)s %(value)s, short of %(limit)s"),
    "over": gettext_lazy("%(label)s %(value)s, beyond %(limit)s"),
    "compensation": gettext_lazy("%(label)s %(value)s, limit %(limit)s"),
    "differs": gettext_lazy("%(label)s is %(value)s from the reference, limit %(limit)s"),
}
WAYS = {
    GOOD: gettext_lazy("Good"),
    "short": gettext_lazy("%s: too little"),
    "over": gettext_lazy("%s: too much"),
    "compensation": "%s",
    DIFFERS: gettext_lazy("Not smooth"),
}


def lazy_phrases(plan: Plan) -> dict[str, object]:
    definition = plan.definition
    phrases: dict[str, object] = {"alarm": ALARM, "alarm.early": EARLY_ALARM, **GENERAL_CUES}
    phrases["brief"] = BRIEF_CUES.get(definition.form, GENERAL_CUES["stepped"])
    phrases |= {f"good.{k}": praise for k, praise in enumerate(PRAISE)}
    phrases |= {f"{code}.{key}": text for (code, key), text in KEYED_CUES.items()}
    for working in definition.working:
        phrases.setdefault(f"short.{working.key}", gettext_lazy(working.short_cue))
        phrases.setdefault(f"over.{working.key}", gettext_lazy(working.over_cue))
    for compensation in definition.compensations:
        for code in ("compensation", "differs"):
            phrases.setdefault(f"{code}.{compensation.key}", gettext_lazy(compensation.cue))
    return phrases


def phrases_for(plan: Plan) -> dict[str, str]:
    """All that the coach can say under this plan, in the active language."""
    return {key: str(text) for key, text in lazy_phrases(plan).items()}


def cue_text(plan: Plan, cue: Cue, number: int = 0) -> str:
    return cue_phrase(lazy_phrases(plan), cue, number)


def way_name(key: str, own_name: str | None = None) -> str:
    if own_name:
        return own_name
    code, _, measure = key.partition(".")
    if code not in WAYS:
        return str(TIMED_WAYS.get(code) or gettext("Not measured"))
    return str(WAYS[code]) % label_of(measure) if measure else str(WAYS[code])


def finding_text(fault: Fault) -> str:
    if fault.code == "learned":
        return gettext("%s, by the model") % way_name(fault.key, fault.name)
    if fault.code in TIMED_WAYS:
        seconds = {"value": floatformat(fault.value, 1), "limit": floatformat(fault.limit, -1)}
        return str(TIMED_FINDINGS[fault.key]) % seconds
    # Rounded to whole units, a near miss would read "30°, limit 30°".
    digits = int(whole(fault.value) == whole(fault.limit))
    value, limit = (
        f"{rounded(x, digits):.{digits}f}{unit_of(fault.key)}" for x in (fault.value, fault.limit)
    )
    words = EARLY_FINDING if fault.is_early_warning else FINDINGS[fault.code]
    if fault.code in ("short", "over") and has_lag(fault.key):
        value, limit = (value_text(fault.key, x, digits) for x in (fault.value, fault.limit))
        if clinical(fault.key, min(fault.value, fault.limit)) < 0 or is_hinge(fault.key):
            words = FINDINGS["compensation"]
    return str(words) % {
        "label": label_of(fault.key),
        "value": value,
        "limit": limit,
    }


def clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(max(0, int(seconds)), 60))
