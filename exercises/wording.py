"""Display text for measures and prescriptions."""

from collections.abc import Sequence

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.formats import number_format
from django.utils.translation import gettext

from motion.definitions.schema import SafetyLimit
from motion.engine.extension import Band, clinical, clinical_band, clinical_key, has_lag, is_hinge
from motion.kinematics.measures import MEASURES, Measure
from motion.kinematics.ranges import Bounds, possible_range
from motion.rounding import rounded, whole
from patients.models import Precaution, Restricted, Side


def measure_of(key: str) -> Measure:
    return MEASURES[clinical_key(key).removeprefix("other_")]


def label_of(key: str) -> str:
    label = gettext(measure_of(key).label)
    return gettext("%s, other side") % label if key.startswith("other_") else label


def unit_of(key: str) -> str:
    return "°" if measure_of(key).unit == "deg" else " cm"


def value_text(key: str, value: float, digits: int = 0) -> str:
    """A peak of the measure, with its unit. Extension that falls short is written as a lag."""
    value = rounded(clinical(key, value), digits) + 0
    size = number_format(f"{abs(value):.{digits}f}")
    if value < 0 and has_lag(key):
        return gettext("lag %s°") % size
    if value > 0 and is_hinge(key):
        return gettext("%s° past straight") % size
    return f"{'-' * (value < 0)}{size}{unit_of(key)}"


def band_text(key: str, band: Band) -> str:
    low, high = map(whole, clinical_band(key, band))
    if has_lag(key) and low < 0 <= high:
        return gettext("lag up to %d°") % -low
    if has_lag(key) and high < 0:
        return gettext("lag %s°") % f"{-high}–{-low}"
    if low < 0 or is_hinge(key):
        ends = {
            "low": value_text(clinical_key(key), low),
            "high": value_text(clinical_key(key), high),
        }
        return gettext("%(low)s to %(high)s") % ends
    return f"{low}–{high}{unit_of(key)}"


def bounds_of(key: str, is_span: bool = False) -> Bounds:
    """What a body can reach, in clinical terms."""
    return possible_range(clinical_key(key).removeprefix("other_"), is_span)


def impossible(key: str, bounds: Bounds) -> str:
    words = gettext("%(measure)s cannot be that. Enter from %(least)d to %(most)d%(unit)s.")
    least, most = bounds
    return words % {"measure": label_of(key), "least": least, "most": most, "unit": unit_of(key)}


def limit_text(limit: SafetyLimit) -> str:
    """A plan's precaution, in the words in which it was set."""
    measure = Restricted.TRUNK_ROTATION if limit.measure == "trunk_twist" else limit.measure
    return str(Precaution(measure=measure, side=limit.side or "", most_deg=whole(limit.most)))


def titled(name: str, side: str | None) -> str:
    return f"{name}, {Side(side).label.lower()}" if side else name


def days_text(days: Sequence[int]) -> str:
    if len(days) == len(WEEKDAYS_ABBR):
        return gettext("Every day")
    return ", ".join(str(WEEKDAYS_ABBR[day]) for day in sorted(days))
