"""What the library knows about an exercise, in words for a therapist."""

from django.utils.translation import gettext as _

from exercises.library import built_in
from exercises.library.labels import EQUIPMENT, POSTURES
from exercises.library.schema import Demands, ExerciseInfo
from patients.conditions import Condition
from patients.models import Restricted


def facts_of(info: ExerciseInfo) -> list[tuple[str, str]]:
    equipment = [str(EQUIPMENT[one]) for one in info.equipment]
    equipment += [_("%s (optional)") % EQUIPMENT[one] for one in info.optional_equipment]
    has_sides = info.sides == "one"
    facts = {
        _("Clinical name"): info.clinical_name,
        _("What it is for"): info.purpose,
        _("Common mistakes"): " · ".join(info.mistakes),
        _("Starting posture"): str(POSTURES[info.posture]),
        _("Equipment"): " · ".join(equipment),
        _("Often used for"): " · ".join(str(Condition(one).label) for one in info.conditions),
        _("Demands on the working side") if has_sides else _("Demands"): _text(info.demands),
        _("Demands on the other side"): _text(info.other_side) if has_sides else "",
        _("Why the camera does not track it"): info.untracked_because,
        _("To make it easier"): info.easier_by,
        _("To make it harder"): info.harder_by,
    }
    return [(label, value) for label, value in facts.items() if value]


def variants_of(info: ExerciseInfo) -> list[tuple[str, ExerciseInfo]]:
    slugs = {_("Easier"): info.easier, _("Harder"): info.harder}
    return [(label, built_in()[slug]) for label, slug in slugs.items() if slug]


def _text(demands: Demands) -> str:
    weights = {"partial": _("Partial weight-bearing"), "full": _("Full weight-bearing")}
    legs = {
        "foot": _("Only the foot moves"),
        "passive": _("Leg passive"),
        "active": _("Leg active"),
        "resisted": _("Leg resisted"),
    }
    arms = {
        "hand": _("Shoulder joint at rest"),
        "passive": _("Arm passive"),
        "assisted": _("Arm assisted"),
        "active": _("Arm active"),
        "resisted": _("Arm resisted"),
        "bearing": _("Weight through the arm"),
    }
    parts = [weights.get(demands.weight), legs.get(demands.leg), arms.get(demands.arm)]
    for measure in demands.needs | demands.reaches:
        needed, reached = demands.needs.get(measure, 0), demands.reaches.get(measure, 0)
        words = _("%(measure)s %(needed)d°")
        if reached > needed:
            words = _("%(measure)s %(needed)d–%(reached)d°, as allowed")
        angles = {"measure": Restricted(measure).label, "needed": needed, "reached": reached}
        parts.append(words % angles)
    return " · ".join(filter(None, parts))
