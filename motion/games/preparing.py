"""Everything before play: the signal check, and then a full calibration or a top-up."""

from collections.abc import Callable
from typing import Literal

from motion.definitions.schema import Data
from motion.errors import InputError
from motion.games import cues
from motion.games.plan import Plan
from motion.games.prompting import Prompter
from motion.gestures.catalogue import REST
from motion.gestures.examples import Example, Span
from motion.gestures.model import GestureModel
from motion.gestures.signal_check import Finding, check_signal
from motion.gestures.top_up import top_up
from motion.gestures.training import train_gestures
from motion.recording import END_REST, LEAVE_OUT, LEAVE_OUT_OTHER, REPEAT, Recording

Phase = Literal["placing", "cueing", "faulty", "result", "ready", "failed"]
Samples = Callable[[float, float], Recording]


class Prepared(Data, frozen=True, kw_only=True):
    """`findings` are those that the patient carried on with, and `turns` a top-up's, in channels.

    `reason` says why it failed, or why a top-up gave way to a full calibration.
    """

    format: Literal[1]
    setup: Literal["full", "top-up"]
    is_usable: bool
    ended_s: float
    holds: int
    asked: list[str]
    left_out: list[str]
    findings: list[Finding]
    turns: dict[str, float]
    accuracy: float | None
    reason: str


class Verdict(Data, frozen=True, kw_only=True):
    """On rounds that were left out. `pair` is the worst confused, with rest second if at all."""

    accuracy: float
    recalls: dict[str, float]
    pair: tuple[str, str] | None
    can_play: bool


class Preparer:
    """`samples` gives all streams between two times."""

    def __init__(self, plan: Plan, model: GestureModel | None, samples: Samples) -> None:
        self._plan, self._samples, self.model = plan, samples, model
        self._is_top_up = plan.setup == "top-up" and model is not None
        self._then: Callable[[float], None] = self._checked
        self._spans: list[Span] = []
        self._left_out: list[str] = []
        self._turns: dict[str, float] = {}
        self._reason, self._earlier_holds = "", 0
        self.phase: Phase = "placing"
        self.prompter = Prompter([])
        self.findings: list[Finding] = []
        self.verdict: Verdict | None = None
        self.prepared: Prepared | None = None

    @property
    def holds(self) -> int:
        """The signal check's grip is none."""
        now = self.prompter.spans if self.phase == "cueing" and self._then != self._checked else []
        return self._earlier_holds + sum(span.label != REST for span in now)

    def tick(self, t_s: float) -> None:
        if self.phase != "cueing":
            return
        self.prompter.tick(t_s)
        if self.prompter.is_done:
            self._earlier_holds = self.holds
            self._spans += self.prompter.spans
            self._then(t_s)

    def interrupt(self) -> None:
        if self.phase == "cueing":
            self.prompter.interrupt()

    def obey(self, command: float, t_s: float) -> None:
        if self.phase == "result" and self.verdict:
            self._decide(command, self.verdict, t_s)
        elif self.phase == "cueing" and command == END_REST:
            self.prompter.skip()
        elif self.phase == "cueing" and command == LEAVE_OUT:
            self._left_out += filter(None, [self.prompter.leave_out()])
        elif self.phase in ("placing", "faulty") and command == END_REST:
            self._spans = []
            self._ask(cues.signal_check(not self._plan.is_webcam), self._checked)
        elif self.phase == "faulty" and command == LEAVE_OUT and self.can_carry_on:
            self._begin()

    @property
    def can_carry_on(self) -> bool:
        return all(finding.code != "silent" for finding in self.findings)

    def conclude(self, t_s: float) -> None:
        """A session that ends at the result keeps its calibration, if that can be played with."""
        if self.phase == "result" and self.verdict and self.verdict.can_play:
            self._end("ready", t_s)

    def _ask(self, asked: list[cues.Cue], then: Callable[[float], None]) -> None:
        self.phase, self.prompter, self._then = "cueing", Prompter(asked), then

    def _checked(self, t_s: float) -> None:
        held = [self._samples(*span.settled()) for span in self._spans]
        self.findings = check_signal(*held) if len(held) == 2 else []
        if self.findings:
            self.phase = "faulty"
        else:
            self._begin()

    def _begin(self) -> None:
        if self._is_top_up and self.model:
            self._spans = self._spans[:1]
            self._ask(cues.top_up(self.model.about.gestures[1:]), self._topped_up)
            return
        self._spans, self._left_out, gestures = [], [], self._plan.calibrated
        asked = [*cues.practice(gestures), *cues.calibration(gestures, self._plan.rounds)]
        self._ask(asked, self._train)

    def _example(self) -> Example:
        spans = [span for span in self._spans if span.label not in self._left_out]
        first_s, last_s = self._spans[0].start_s, self._spans[-1].end_s
        return Example(self._samples(first_s, last_s + 0.5), spans)

    def _topped_up(self, t_s: float) -> None:
        try:
            topped = self.model and top_up(self.model, self._example())
        except InputError as error:
            self._is_top_up, self._reason = False, str(error)
            self._begin()
            return
        if topped:
            self.model, self._turns = topped.model, {k: v.places for k, v in topped.turns.items()}
        self._end("ready", t_s)

    def _train(self, t_s: float) -> None:
        try:
            if not self._spans:
                raise InputError("Every gesture was left out.")
            self.model = train_gestures([self._example()], self._plan.streams)
        except InputError as error:
            self.model, self.verdict, self._reason = None, None, str(error)
            self._end("failed", t_s)
            return
        self.phase, self.verdict = "result", _verdict(self._plan, self.model)
        if not (self.verdict.can_play or self.verdict.pair):
            self._end("failed", t_s)

    def _decide(self, command: float, verdict: Verdict, t_s: float) -> None:
        pair = [gesture for gesture in verdict.pair or () if gesture != REST]
        if command == END_REST and verdict.can_play:
            self._end("ready", t_s)
        elif command == REPEAT and pair:
            self._spans = [span for span in self._spans if span.label not in pair]
            self._ask(cues.calibration(pair, self._plan.rounds), self._train)
        elif command in (LEAVE_OUT, LEAVE_OUT_OTHER) and pair:
            self._left_out.append(pair[0 if command == LEAVE_OUT else -1])
            self._train(t_s)

    def _end(self, phase: Phase, t_s: float) -> None:
        self.phase = phase
        self.prepared = Prepared(
            format=1,
            setup="top-up" if self._is_top_up else "full",
            is_usable=phase == "ready",
            ended_s=t_s,
            holds=self._earlier_holds,
            asked=self._plan.calibrated,
            left_out=self._left_out,
            findings=self.findings,
            turns=self._turns,
            accuracy=self.verdict.accuracy if self.verdict else None,
            reason=self._reason,
        )


def _verdict(plan: Plan, model: GestureModel) -> Verdict:
    if not (validation := model.about.validation):
        return Verdict(accuracy=0.0, recalls={}, pair=None, can_play=False)
    confusion, worst = validation.confusion, next(iter(model.about.confused_pairs()), None)
    recalls = zip(confusion.classes, confusion.recalls, strict=True)
    return Verdict(
        accuracy=round(confusion.balanced_accuracy, 3),
        recalls={name: round(recall, 3) for name, recall in recalls if recall is not None},
        pair=worst and (worst[::-1] if worst[0] == REST else worst),
        can_play=plan.can_play(model.about),
    )
