"""The stored formats: the dose that a session began with, and what was said about it."""

from typing import Literal

import msgspec

from exercises.models import Dose, Prescription, Session
from motion.definitions.schema import Data

# A shorter bout is counted whole, like a hold.
ASKED_IN_MINUTES_FROM_S = 120
# The most that is believed, as a multiple of the dose.
MOST_TIMES_THE_DOSE = 5

Unit = Literal["count", "minutes", "metres"]


class Pace(Data, frozen=True, kw_only=True):
    """A dose's amount and tempo. `seconds` is a repetition's usual length."""

    sets: int
    repetitions: int
    repetitions_most: int | None
    hold_s: int | None
    duration_s: int | None
    distance_m: int | None
    rest_s: int
    each_side: str
    lift_s: int | None
    lower_s: int | None
    seconds: float
    form: str
    posture: str
    is_tracked: bool

    @property
    def unit(self) -> Unit:
        """In which the patient says how much they did."""
        if self.distance_m:
            return "metres"
        seconds = self.duration_s or 0
        return "minutes" if seconds >= ASKED_IN_MINUTES_FROM_S and not seconds % 60 else "count"

    @property
    def worth(self) -> int:
        """Of one repetition or bout, in `unit`."""
        if self.unit == "count":
            return 1
        return self.distance_m or (self.duration_s or 0) // 60


class Plan(Pace, frozen=True, kw_only=True):
    """`name` is untranslated. `effort` is what was asked for.

    `part_before` is how much of its first bout was done earlier that day, in `unit`.
    """

    format: Literal[1] = 1
    name: str
    side: str
    load: float | None
    load_unit: str
    band: str
    support: str
    eyes_shut: bool
    assistance: str
    effort: int | None
    done_before: int = 0
    part_before: int = 0

    def count_of(self, amount: int | None) -> int:
        """The repetitions or bouts that this amount completes."""
        return (self.part_before + (amount or 0)) // self.worth


class Report(Data, frozen=True, kw_only=True):
    """`amount` is what the patient says that they did, or None until they say.

    `paced` is how far the guide got, which is nobody's word. Both are in the plan's `unit`.
    `reason` is the `Ending` that they gave for stopping early.
    """

    format: Literal[1] = 1
    is_ticked: bool = False
    is_backdated: bool = False
    amount: int | None = None
    paced: int = 0
    hurts: int = 0
    reason: str = ""
    is_corrected: bool = False


_FROM_INFO = ("seconds", "form", "posture", "is_tracked")


def pace_of(dose: Dose) -> Pace:
    info = dose.info
    names = Pace.__struct_fields__
    return Pace(**{name: getattr(info if name in _FROM_INFO else dose, name) for name in names})


def plan_for(prescription: Prescription) -> Plan:
    how = ("side", "load", "load_unit", "band", "support", "eyes_shut", "assistance", "effort")
    return Plan(
        name=prescription.info.name,
        **msgspec.structs.asdict(pace_of(prescription)),
        **{name: getattr(prescription, name) for name in how},
    )


def plan_of(session: Session) -> Plan:
    return msgspec.convert(session.plan_json, Plan)


def dose_of(session: Session) -> Prescription:
    """Unsaved, with the plan's amounts and nothing else, so that they can be put into words."""
    names = session.plan_json.keys() & {field.name for field in Dose._meta.fields}
    return Prescription(**{name: session.plan_json[name] for name in names})


def report_of(session: Session) -> Report:
    return msgspec.convert(session.report_json or {}, Report)


def amount_due(session: Session) -> int:
    plan = plan_of(session)
    return session.prescribed_count * plan.worth - plan.part_before


def most_believed(session: Session) -> int:
    return most_believed_of(plan_of(session), session.daily_count)


def most_believed_of(plan: Plan, daily_count: int) -> int:
    at_the_top = daily_count // plan.repetitions * (plan.repetitions_most or 0)
    return MOST_TIMES_THE_DOSE * max(daily_count, at_the_top) * plan.worth
