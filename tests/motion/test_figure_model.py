"""The committed bodies, and how they follow a pose."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from motion.figure.looks import BODIES
from motion.figure.model import FOLDER, load, path_of
from motion.figure.skinning import skinned
from motion.simulator import surface
from motion.simulator.segments import NEUTRAL, SEGMENT_INDEX, SEGMENTS, Posed

ARM = ("left_upper_arm", "left_forearm", "left_hand")
LEG = ("left_thigh", "left_shin", "left_foot", "left_toes")
WRIST = NEUTRAL[SEGMENT_INDEX["left_hand"]]

every_body = pytest.mark.parametrize("body", BODIES)


def vertices(body, chain=(), turn_deg=(0, 0, 0), curl=0):
    """In the neutral pose, with a chain of segments turned about the first one's joint."""
    origins, rotations = NEUTRAL.copy(), np.tile(np.eye(3), (len(SEGMENTS), 1, 1))
    if moved := [SEGMENT_INDEX[name] for name in chain]:
        turn, pivot = Rotation.from_rotvec(turn_deg, degrees=True), NEUTRAL[moved[0]]
        origins[moved] = pivot + turn.apply(NEUTRAL[moved] - pivot)
        rotations[moved] = turn.as_matrix()
    posed = Posed(None, origins[None], rotations[None], np.array([[curl, 0]]))
    return skinned(load(body), posed, 0)[0]


def part(body, *segments):
    return load(body).share_of(segments) > 0.5


def test_the_bodies_together_are_under_a_megabyte():
    assert set(FOLDER.iterdir()) == {path_of(body) for body in BODIES}
    assert sum(path_of(body).stat().st_size for body in BODIES) < 1_000_000


def test_an_unknown_body_is_refused():
    with pytest.raises(ValueError, match="Choose from older-woman"):
        load("giant")


@every_body
def test_a_body_is_light_and_wholly_weighted_to_the_segments(body):
    model = load(body)
    assert len(model.triangles) < 13_000
    assert tuple(bone.name for bone in model.bones[: len(SEGMENTS)]) == SEGMENTS
    assert model.share_of(SEGMENTS) == pytest.approx(1)


@every_body
def test_a_body_has_the_thickness_that_the_simulator_rests_on(body):
    x, y, z = vertices(body).T
    trunk = part(body, "pelvis", "lumbar", "chest", "left_thigh", "left_clavicle")
    for side in ("left", "right"):
        assert y[part(body, f"{side}_foot", f"{side}_toes")].min() == pytest.approx(0, abs=0.001)
    assert -z[trunk & (y < 1)].min() == pytest.approx(surface.BACK_M, abs=0.012)
    assert -z[trunk & (y > 1.2)].min() == pytest.approx(surface.BACK_M, abs=0.012)
    assert z[trunk & (y > 1.2)].max() == pytest.approx(surface.CHEST_M, abs=0.015)
    assert x[trunk & (y < 1)].max() == pytest.approx(0.09 + surface.HIP_M, abs=0.012)


@every_body
def test_the_fingers_close_round_a_bar_and_not_through_it(body):
    hand = part(body, "left_hand")
    flat, gripping = (vertices(body, curl=curl)[hand] - WRIST for curl in (0, 0.7))
    fingers = flat[:, 1] < -0.125
    from_axis = np.hypot(*(gripping[fingers, :2] - (-0.032, -0.09)).T)
    assert from_axis.min() == pytest.approx(0.015, abs=0.005)
    assert from_axis.max() < 0.05
    other = part(body, "right_hand")
    assert vertices(body, curl=1)[other] == pytest.approx(vertices(body)[other])


@every_body
@pytest.mark.parametrize(
    ("chain", "turn_deg", "height"),
    [(ARM[2:], (0, 90, 0), 0.93), (ARM[2:], (0, -90, 0), 0.93), (ARM, (0, -90, 0), 1.26)],
)
def test_a_twisted_arm_keeps_its_girth(body, chain, turn_deg, height):
    straight = vertices(body)
    ring = part(body, *ARM) & (abs(straight[:, 1] - height) < 0.03)
    before, after = (
        np.hypot(points[ring, 0] - WRIST[0], points[ring, 2]).mean()
        for points in (straight, vertices(body, chain, turn_deg))
    )
    assert after > 0.95 * before


@every_body
def test_a_bent_knee_stays_round(body):
    straight, knee = vertices(body), NEUTRAL[SEGMENT_INDEX["left_shin"]]
    cap = np.linalg.norm(straight - knee - (0, 0, 0.065), axis=1) < 0.03
    bent = vertices(body, LEG[1:], (130, 0, 0))
    assert np.linalg.norm(bent[cap] - knee, axis=1).min() > 0.05


@pytest.mark.parametrize("axis", [(-1, 0, 0), (0, 0, 1)])
def test_the_shoulder_does_not_jump_as_the_arm_passes_overhead(axis):
    frames = [vertices(BODIES[0], ARM, np.multiply(axis, deg)) for deg in range(150, 191, 5)]
    near = np.linalg.norm(vertices(BODIES[0]) - (0.18, 1.41, 0), axis=1) < 0.15
    assert np.linalg.norm(np.diff(frames, axis=0)[:, near], axis=2).max() < 0.025
