"""Proposes the ways in which a recorded performance could be counted and judged."""

import io
from typing import Any, Literal, NamedTuple

import numpy as np
from msgspec.structs import replace

from motion.authoring.candidates import Candidate, candidates
from motion.authoring.catalogue import region_of
from motion.authoring.fitting import figure_of, reach_with
from motion.authoring.judging import Judge
from motion.authoring.setup import Setup
from motion.authoring.structure import Structure, sequence_of, structure_of
from motion.authoring.trimming import Take, roughness, trimmed
from motion.definitions.exercise import Untracked
from motion.definitions.schema import Counting, Data, Definition, Side
from motion.engine import dtw
from motion.engine.batch import assess, readings_of, shape_of
from motion.engine.checks import working_curve
from motion.engine.plan import Plan, make_plan
from motion.engine.reference import Shape
from motion.engine.results import Repetition
from motion.errors import InputError
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings
from motion.recording import Stream
from motion.text import gettext_noop

RATE_HZ = 15
# So many measures are offered, down to this share of the best one's score.
MOST_CHOICES, LEAST_SCORE = 6, 0.12
# The best is passed over if the engine miscounts the recording by it, but only for a close rival.
MOST_TRIED, RIVAL = 3, 0.4
USUAL_HOLD_S = {"hold": 10, "stretch": 30, "balance": 10}
# The therapist only shows the position, so their own holds are judged as if this long.
SHOWN_HOLD_S = 2

_NO_REPETITIONS = gettext_noop(
    "No repeated movement was found. Begin at rest, do it at least three times, and come back to "
    "the start each time."
)
_NO_HOLD = gettext_noop(
    "No held position was found. Begin at rest, move into the position, keep it for 5 seconds, "
    "and come back. For a small movement, record repetitions, and prescribe them with a hold."
)
_NO_STANCE = gettext_noop(
    "No stance was found. Begin with your feet apart. Then lift one, put one ahead, or bring them "
    "together, keep that for 5 seconds, and step back."
)


class Choice(Data, frozen=True, kw_only=True):
    """The exercise as judged on one measure. `side` is the one that was demonstrated.

    It `is_rough` if the recording shows that measure only in depth, and another view would not.
    """

    definition: Definition
    side: Side | None = None
    is_rough: bool = False

    @property
    def key(self) -> str:
        return key_of(self.definition)

    @property
    def plan(self) -> Plan:
        """As the therapist's own recording is judged."""
        definition = self.definition
        hold_s = SHOWN_HOLD_S if definition.is_held else None
        plan = make_plan(definition, side=self.side, hold_s=hold_s)
        return replace(plan, prescribed=[one.key for one in definition.working])


class _Offer(NamedTuple):
    choice: Choice
    shown: int
    score: float


def key_of(definition: Definition) -> str:
    pattern, measure = definition.counting.pattern, definition.working[0].measure
    return f"{measure}_{pattern}" if pattern in ("circle", "sequence") else measure


class Proposal(Data, frozen=True, kw_only=True):
    """`definition` is the first of the `choices`. By it, the performance had so many `repetitions`
    or holds, of which so many `passed`. `reference` is empty for a held form.

    Format 1 has no `choices` and no `recording`, but `countings`: one for each working measure.
    """

    format: Literal[1, 2]
    definition: Definition
    reference: dict[str, Any]
    repetitions: int
    passed: int
    choices: list[Choice] = []
    recording: bytes = b""
    countings: dict[str, Counting] = {}

    @property
    def offered(self) -> list[Choice]:
        if self.choices:
            return self.choices
        first = self.definition
        return [
            Choice(
                definition=replace(
                    first,
                    counting=self.countings[main.measure],
                    working=[main, *(one for one in first.working if one is not main)],
                )
            )
            for main in first.working
        ]

    @property
    def performance(self) -> Stream | None:
        if not self.recording:
            return None
        with np.load(io.BytesIO(self.recording)) as stored:
            values = stored["values"].T.astype(float).round(4)
            return Stream(tuple(stored["channels"].tolist()), stored["t_s"], values)


def propose(recording: Stream, setup: Setup | None = None) -> Proposal:
    """The definition is left for its author to name. By default it is upright repetitions."""
    setup = setup or Setup()
    take = trimmed(_thinned(recording), setup)
    if setup.posture == "standing" and take.is_seated:
        setup = replace(setup, posture="chair")
    offers = _offers(take, setup, candidates(take, setup))
    tried = []
    for choice, shown, score in offers[:MOST_TRIED]:
        if score < RIVAL * offers[0].score:
            break
        counted = assess(take.stream, choice.plan).repetitions
        tried.append((abs(len(counted) - shown), choice, counted))
        # Lying down, the other limb's repetitions are counted too.
        if len(counted) == shown or (setup.is_lying and len(counted) > shown > 0):
            tried = tried[-1:]
            break
    if not (usable := [one for one in tried if any(r.score is not None for r in one[2])]):
        missed = {"repetitions": _NO_REPETITIONS, "balance": _NO_STANCE}
        raise InputError(missed.get(setup.form, _NO_HOLD))
    _, best, counted = min(usable, key=lambda one: one[0] > 1)
    return Proposal(
        format=2,
        definition=best.definition,
        reference=_reference(take.readings, best.plan, counted),
        repetitions=len(counted),
        passed=sum(one.ok is True for one in counted),
        choices=[best, *(choice for choice, *_ in offers if choice is not best)],
        recording=_packed(take.stream),
    )


def reference_for(performance: Stream, choice: Choice) -> dict[str, Any] | None:
    """None if that choice finds nothing to judge in the performance."""
    counted = assess(performance, choice.plan).repetitions
    if all(one.score is None for one in counted):
        return None
    readings = readings_of(performance, list(MEASURES), choice.definition.posture)
    return _reference(readings, choice.plan, counted)


def _thinned(stream: Stream) -> Stream:
    _, kept = np.unique(np.floor(stream.t_s * RATE_HZ + 0.25), return_index=True)
    return Stream(stream.channels, stream.t_s[kept], stream.values[kept])


def _packed(stream: Stream) -> bytes:
    file, values = io.BytesIO(), stream.values.T.astype("<f4", order="C")
    np.savez_compressed(
        file, channels=stream.channels, t_s=stream.t_s - stream.t_s[0], values=values
    )
    return file.getvalue()


def _offers(take: Take, setup: Setup, found: list[Candidate]) -> list[_Offer]:
    best: dict[tuple[str, bool], Candidate] = {}
    for one in found:
        if one.score >= LEAST_SCORE * found[0].score:
            best.setdefault((one.measure, bool(one.across)), one)
    structures = [
        structure_of(take, setup, one, found) for one in list(best.values())[:MOST_CHOICES]
    ]
    if not setup.is_held:
        sequences = (sequence_of(take, one, found) for one in structures[:2])
        structures[:0] = list(filter(None, sequences))[:1]
    figures: dict[tuple[object, ...], Untracked] = {}
    offers = []
    for structure in structures:
        # A measure that sees only a part of a sequence or a circle still shows all of it.
        alike = (structure.side, structure.sides)
        if alike not in figures:
            figures[alike] = figure_of(take, setup, structure, found)
        if choice := _choice(take, setup, structure, figures[alike]):
            score = found[0].score if structure.is_sequence else structure.main.score
            offers.append(_Offer(choice, len(structure.cycles), score))
    return offers


def _choice(take: Take, setup: Setup, structure: Structure, figure: Untracked) -> Choice | None:
    judge, measure = Judge(take, setup, structure, figure), structure.main.measure
    working = judge.working()
    if not working or working[0].measure != measure:
        return None
    definition = Definition(
        format=2,
        slug="",
        name="",
        area="balance" if setup.form == "balance" else region_of(measure),
        instructions=[""],
        view=figure.view if setup.is_lying else _view(take.readings, structure),
        posture=setup.posture,
        sides=structure.sides,
        form=setup.form,
        hold_s=USUAL_HOLD_S.get(setup.form),
        position=judge.position(),
        counting=judge.counting(),
        working=working,
        compensations=judge.compensations(working),
        movement=replace(figure.movement, reach_with=reach_with(measure, structure)),
    )
    has_a_better_view = not structure.is_sequence and MEASURES[measure].plane != "any"
    is_rough = has_a_better_view and not setup.is_lying and roughness(take.readings, measure) > 0.5
    return Choice(definition=definition, side=structure.side, is_rough=is_rough)


def _view(readings: Readings, structure: Structure) -> Literal["front", "side"]:
    """Across the measure's plane. Where that does not decide, as it was recorded."""
    measure = MEASURES[structure.main.measure]
    facing, side_on = (
        1 - np.nan_to_num(readings[f"rough_{p}"]).mean() for p in ("frontal", "sagittal")
    )
    is_open = measure.plane == "any" or measure.source == "place" or structure.is_sequence
    if is_open or structure.main.measure == "neck_flexion":
        return "side" if side_on > facing else "front"
    return "side" if measure.plane == "sagittal" else "front"


def _reference(readings: Readings, plan: Plan, counted: list[Repetition]) -> dict[str, Any]:
    """The most typical repetition, cut out as the engine cuts those that are compared with it."""
    if plan.definition.is_held:
        return {}
    shapes = [shape_of(readings, plan, one) for one in counted if one.score is not None]
    curves = [working_curve(plan, shape, plan.definition.working[0].measure) for shape in shapes]
    typical: Shape = shapes[
        int(np.argmin([sum(dtw.distance(a, b) for b in curves) for a in curves]))
    ]
    return typical.to_json()
