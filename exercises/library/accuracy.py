"""How well a webcam measures and counts an exercise, in words for a therapist."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from exercises.measure_error import view_text
from exercises.wording import label_of, unit_of
from motion.definitions.schema import Definition
from motion.engine.expected_error import Trial, advised_view, figures


def accuracy_text(definition: Definition, has_range: bool) -> str:
    """Without `has_range`, no angle of it is reported. Empty if nothing is known."""
    own = figures().exercises.get(definition.slug)
    trial = own.trials.get(advised_view(definition)) if own else None
    sentences = [*_range(definition)] if has_range else []
    if trial:
        sentences += _counting(definition, trial)
    if not (sentences := [*sentences, *_unseen_faults(definition)]):
        return ""
    if not own:
        source = _("Measured in other exercises on a filmed computer figure, not on patients.")
    elif trial and trial.source == "filmed":
        source = _("Measured on a filmed computer figure, not on patients.")
    else:
        source = _("Estimated from films of a computer figure, not measured on patients.")
    return " ".join([*sentences, source])


def _range(definition: Definition) -> Iterator[str]:
    view, working = advised_view(definition), definition.working[0]
    error, oblique = (figures().error_in(definition, working, one) for one in (view, "oblique"))
    unit = unit_of(working.key)
    yield _("A webcam %(view)s reads %(measure)s to within %(error)s, 4 times in 5.") % {
        "view": view_text(view),
        "measure": label_of(working.key).lower(),
        "error": f"{error:g}{unit}",
    }
    if oblique > error:
        yield _("At an angle it is %s.") % f"{oblique:g}{unit}"
    if error > working.tolerance:
        yield _("That is too coarse to coach the range closely, so check it yourself.")


def _counting(definition: Definition, trial: Trial) -> Iterator[str]:
    yield _("Seen %(view)s, %(counted)d of %(made)d were counted.") % {
        "view": view_text(advised_view(definition)),
        "counted": trial.made - trial.missed,
        "made": trial.made,
    }
    if trial.extra:
        yield _("It also counted %d too many.") % trial.extra


def _unseen_faults(definition: Definition) -> Iterator[str]:
    """Those that must be over twice their limit to be cued. A timed test cues none."""
    view = advised_view(definition)
    coarse = [
        label_of(one.key).lower()
        for one in definition.compensations
        if figures().error_in(definition, one, view) > one.limit
    ]
    if coarse and not definition.timing:
        yield _("It may miss these faults: %s.") % "; ".join(coarse)
