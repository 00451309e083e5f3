"""How well a webcam measures and counts an exercise, in words for a therapist."""

from django.utils.translation import gettext as _

from exercises.measure_error import view_text
from exercises.wording import label_of, unit_of
from motion.definitions.schema import Definition
from motion.engine.expected_error import advised_view, figures


def accuracy_text(definition: Definition, has_range: bool) -> str:
    """Without `has_range`, no angle of it is reported. Empty if nothing is known."""
    view, working, found = advised_view(definition), definition.working[0], figures()
    own, sentences = found.exercises.get(definition.slug), []
    trial = own.trials.get(view) if own else None
    if has_range:
        words = _(
            "A webcam %(view)s reads %(measure)s to within %(error)s, 4 times in 5 "
            "(%(oblique)s at an angle)."
        )
        sizes = [found.error_in(definition, working, one) for one in (view, "oblique")]
        error, oblique = (f"{size:g}{unit_of(working.key)}" for size in sizes)
        measure = label_of(working.key).lower()
        facts = {"view": view_text(view), "measure": measure, "error": error, "oblique": oblique}
        sentences.append(words % facts)
    if trial:
        words = _("A webcam %(view)s counted %(counted)d of %(made)d.")
        if has_range:
            words = _("It counted %(counted)d of %(made)d.")
        counts = {"counted": trial.made - trial.missed, "made": trial.made}
        sentences.append(words % (counts | {"view": view_text(view)}))
        if trial.extra:
            sentences.append(_("It also counted %d too many.") % trial.extra)
    if not sentences:
        return ""
    if not own:
        source = _("Measured in other exercises on a filmed computer figure, not on patients.")
    elif trial and trial.source == "filmed":
        source = _("Measured on a filmed computer figure, not on patients.")
    else:
        source = _("Estimated from films of a computer figure, not measured on patients.")
    return " ".join([*sentences, source])
