import logging

import numpy as np
import pytest
from hmmlearn.hmm import GaussianHMM
from sklearn.ensemble import ExtraTreesClassifier

from motion.definitions import definition_of
from motion.definitions.schema import SafetyLimit
from motion.engine.batch import assess
from motion.engine.coach import Coach
from motion.engine.plan import make_plan
from motion.engine.results import Hint, Repetition
from motion.errors import InputError
from motion.faults.examples import labelled_recording
from motion.faults.fault_labels import FaultLabel
from motion.faults.hmm import fit_hmms
from motion.faults.model import FaultModel
from motion.faults.simulated import CUES, simulated_model
from motion.faults.training import train_faults
from motion.learning.forest import Forest
from motion.simulator.steps import SLUG, WAYS, stepped
from tests.movement import LEAD_S, cut_at, without

DEFINITION = definition_of(SLUG)
PLAN = make_plan(DEFINITION, side="right", repetitions=20)
GOOD = ["correct"] * 3


@pytest.fixture(scope="module")
def model():
    return FaultModel.from_bytes(simulated_model().to_bytes())


def coached(stream, model, plan=PLAN, cuts=()):
    coach = Coach(plan, stream.channels, model=model)
    return [event for part in cut_at(stream, cuts) for event in coach.feed(part)]


def learned_in(repetition):
    return next((fault for fault in repetition.faults if fault.code == "learned"), None)


@pytest.mark.parametrize("whole", [True, False])
def test_live_likelihoods_equal_hmmlearns(model, whole):
    hmms, stream = model.classifier.hmms, stepped([["knee bent"] * 3], 50).stream
    labelled = [(one, "any") for one in assess(stream, PLAN).repetitions]
    seen = labelled_recording(stream, PLAN, labelled, "", "").examples[0].seen
    channels = model.classifier.channels
    frames = seen.frames(channels) if whole else seen.windows(channels)[2][2]
    expected = []
    for way in range(len(WAYS)):
        peer = GaussianHMM(hmms.start.shape[1], "diag")
        peer.startprob_ = (hmms.start if whole else hmms.occupancy)[way]
        peer.transmat_, peer.means_ = hmms.transitions[way], hmms.means[way]
        peer.covars_ = hmms.variances[way]
        expected.append(peer.score(frames))
    assert np.ptp(expected) > 10
    np.testing.assert_allclose(hmms.log_likelihoods(frames, whole), expected, rtol=1e-9)


def test_bic_gives_a_richer_movement_more_states(caplog):
    def states_for(levels):
        random = np.random.default_rng(0)
        path = np.repeat(10.0 * np.arange(levels), 60 // levels)[:, None]
        sequences = [path + random.normal(size=(len(path), 2)) for _ in range(8)]
        return fit_hmms([sequences], np.full(2, 0.5)).start.shape[1]

    with caplog.at_level(logging.WARNING):
        assert states_for(2) < states_for(12)
    assert not caplog.records


def test_stored_trees_predict_as_scikit_learns_do():
    random = np.random.default_rng(0)
    features, labels = random.normal(size=(80, 6)), random.integers(3, size=80)
    peer = ExtraTreesClassifier(20, random_state=0).fit(features, labels)
    tried = random.normal(size=(30, 6))
    found = [Forest.of(peer).predict(one) for one in tried]
    np.testing.assert_allclose(found, peer.predict_proba(tried), atol=1e-6)


def test_the_six_ways_are_told_apart_in_people_who_were_left_out(model):
    assert (model.about.left_out, len(model.about.confusion.classes)) == ("people", 6)
    assert model.about.confusion.balanced_accuracy > 0.9


@pytest.mark.parametrize("third", [0, 1, 2], ids=["start", "middle", "end"])
def test_a_fault_in_one_third_is_named_and_located_there_four_times_in_five(model, third):
    right = []
    for person in range(20, 24):
        faulty = [[way if k == third else "correct" for k in range(3)] for way in CUES]
        stream, spans_s = stepped([GOOD, *faulty], person)
        found = assess(stream, PLAN, model=model).repetitions
        assert found[0].ok
        for way, (start_s, end_s) in zip(CUES, spans_s[1:], strict=True):
            faults = [learned_in(one) for one in found if start_s <= one.middle_s <= end_s]
            span_s = next((f.span_s for f in faults if f and f.key == way), None)
            right.append(span_s and int(3 * (np.mean(span_s) - start_s) / (end_s - start_s)))
    assert right.count(third) >= 0.8 * len(right)


def test_the_cue_comes_while_moving_once_and_is_the_repetitions_only_cue(model):
    stream = stepped([GOOD, GOOD, ["knee and trunk bent"] * 3, GOOD], 30, lead_s=LEAD_S).stream
    events = coached(stream, model)
    assert [type(one) for one in events] == [Repetition, Repetition, Hint, Repetition, Repetition]
    hint, faulty = events[2:4]
    assert faulty.start_s < hint.t_s < faulty.middle_s
    assert (faulty.cue, faulty.cued_s) == (hint.cue, hint.t_s)
    assert hint.cue.words == CUES["knee and trunk bent"]
    assert [one.ok for one in events if isinstance(one, Repetition)] == [True, True, False, True]
    assert coached(stream, model, cuts=range(0, len(stream), 7)) == events


def test_no_model_overrides_a_precaution(model):
    limit = SafetyLimit(measure="hip_flexion", most=32, side="right")
    plan = make_plan(DEFINITION, side="right", precautions=[limit], repetitions=20)
    # The forward step comes near the precaution, so nothing may ask for longer ones.
    ways = [GOOD, ["correct", "too short", "too short"], ["too long"] * 3]
    stream = stepped(ways, 31, lead_s=LEAD_S).stream
    free = [one.cue.words for one in coached(stream, model) if isinstance(one, Repetition)]
    assert free[1:] == [CUES["too short"], CUES["too long"]]
    events = coached(stream, model, plan)
    assert CUES["too short"] not in [one.cue.words for one in events if hasattr(one, "cue")]
    last = [one for one in events if isinstance(one, Repetition)][-1]
    assert (last.cue.code, last.ok, learned_in(last)) == ("safety", False, None)


def test_a_target_that_the_therapist_lowered_is_not_called_too_short(model):
    plan = make_plan(DEFINITION, side="right", target=(7, 16))
    stream = stepped([["too short"] * 3] * 3, 32).stream
    found = assess(stream, plan, model=model).repetitions
    assert [learned_in(one) for one in found] == [None] * 3


def test_the_rules_go_on_where_the_model_cannot_see(model):
    unseen = ("shoulder", "neck", "spine_mid", "left_knee", "left_ankle", "left_foot")
    stream = without(stepped([GOOD, GOOD], 33).stream, *unseen)
    assert len((by_rules := assess(stream, PLAN)).repetitions) == 2
    assert assess(stream, PLAN, model=model) == by_rules


@pytest.mark.parametrize(
    ("labels", "ways", "cause"),
    [
        (["a"] * 10, "a", "only one kind"),
        (["a"] * 8 + ["b"] * 2, "ab", "“b” has 2"),
        (["a", "b"] * 5, "ab", "do not differ in any measure"),
    ],
)
def test_unusable_examples_are_refused_with_the_reason(labels, ways, cause):
    stream = stepped([GOOD], 0).stream
    [same] = assess(stream, PLAN).repetitions
    take = labelled_recording(stream, PLAN, [(same, label) for label in labels], "", "")
    with pytest.raises(InputError, match=cause):
        train_faults(DEFINITION, "3d", [FaultLabel.own(way, way, way) for way in ways], [take])
