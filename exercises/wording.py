"""Names and units for the engine's measures."""

from django.utils.translation import gettext

from motion.kinematics.measures import MEASURES, Measure


def measure_of(key: str) -> Measure:
    return MEASURES[key.removeprefix("other_")]


def label_of(key: str) -> str:
    label = gettext(measure_of(key).label)
    return gettext("%s, other side") % label if key.startswith("other_") else label


def unit_of(key: str) -> str:
    return "°" if measure_of(key).unit == "deg" else " cm"
