"""Training examples for fault models: labelled repetitions, grouped by recording."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from motion.engine.batch import readings_of, window_of
from motion.engine.plan import Plan
from motion.engine.reference import Shape
from motion.engine.results import Repetition
from motion.engine.similarity import References
from motion.engine.verdict import judge
from motion.faults.fault_labels import NOT_MEASURED
from motion.faults.features import RepetitionFeatures
from motion.faults.history import REMEMBERED, RepetitionHistory, StartPoses
from motion.faults.model import FaultModel
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import Readings
from motion.recording import Stream


class Example(NamedTuple):
    """`by_rules` is the verdict with no model. An unlabelled one is only context for the next."""

    seen: RepetitionFeatures
    by_rules: Repetition
    way: str | None


@dataclass(frozen=True, eq=False)
class LabelledRecording:
    """One recording's repetitions, in order."""

    plan: Plan
    references: References
    repetitions: list[Example]
    person: str
    session: str

    @property
    def examples(self) -> list[Example]:
        return [one for one in self.repetitions if one.way]

    def answers_of(self, model: FaultModel) -> Iterator[str]:
        """For each example, the model's raw prediction, before rules and precautions apply."""
        lessons = model.about.lessons
        run = RepetitionHistory(model.classifier, lessons.certain, self.plan.definition)
        for seen, _, way in self.repetitions:
            verdict = run.judge(seen.window, seen.side)
            if way:
                yield lessons.ways[verdict.way].way.key if verdict else NOT_MEASURED

    def verdicts_with(self, model: FaultModel) -> Iterator[Repetition]:
        """For each example, what the engine would have said with this model in use."""
        adviser = model.adviser(self.plan, self.repetitions[0].seen.window.names)
        for seen, _, way in self.repetitions:
            opinion = adviser.opinion_of(seen.window, seen.side)
            if way:
                yield judge(self.plan, seen.window, seen.side, self.references, opinion)


def labelled_recording(
    stream: Stream,
    plan: Plan,
    labelled: Sequence[tuple[Repetition, str | None]],
    person: str,
    session: str,
    shapes: Sequence[Shape] = (),
) -> LabelledRecording:
    """One recording's examples. `labelled` pairs each repetition with a label's key, or None."""
    readings = readings_of(stream, list(MEASURES), plan.definition.posture)
    references = References(plan, shapes)
    rests, kept = StartPoses(plan.definition), []
    for k, (one, way) in enumerate(labelled):
        if any(later for _, later in labelled[k : k + 1 + REMEMBERED]):
            part = window_of(readings, one)
            # A copy, so that a few repetitions do not keep a whole session in memory.
            window = Readings(part.names, part.t_s.copy(), part.values.copy())
            by_rules = judge(plan, window, one.side, references)
            kept.append(Example(rests.see(window, one.side), by_rules, way))
    return LabelledRecording(plan, references, kept, person, session)
