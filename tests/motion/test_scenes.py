"""The geometry of every scene, and that its checks can fail."""

import numpy as np
import pytest
from msgspec.structs import replace

from exercises.library import built_in
from exercises.library.figure_setting import usual_setting
from motion.definitions import at_rest, exercise_of, library, untracked
from motion.errors import InputError
from motion.figure import furniture
from motion.figure.checks import problems_of
from motion.figure.composing import compose, draft_of, scene_from
from motion.figure.hands import place_hands
from motion.figure.meshes import meshes_of
from motion.figure.setting import Setting, Turn
from motion.figure.staging import Staging, stagings
from motion.simulator.segments import SEGMENT_INDEX, moved

EXTRAS = ("band", "weight", "cuff-weight", "mat", "step", "walking-aid")


def drafted(slug, side="right", extra=(), **setting):
    usual = usual_setting(built_in()[slug], extra)
    return draft_of([Turn(exercise_of(slug), side)], replace(usual, **setting))


def problems(draft):
    return problems_of(draft, scene_from(draft))


@pytest.mark.parametrize("slug", [*library(), *untracked()])
def test_every_scene_is_sound(slug):
    """`rehab figure SLUG --out FILE.png` draws what fails here."""
    assert problems(drafted(slug)) == []
    if extra := tuple(one for one in built_in()[slug].optional_equipment if one in EXTRAS):
        assert problems(drafted(slug, "left", extra)) == [], extra


@pytest.mark.parametrize(
    "posture",
    ["standing", "chair", "table", "supine", "prone", "side-lying", "all-fours", "kneeling"],
)
def test_every_posture_has_a_sound_scene_at_rest(posture):
    assert problems(draft_of([Turn(at_rest(posture), "right")], Setting())) == []


def test_an_arrow_follows_the_working_side_and_is_no_prop():
    tips = {}
    for side in ("left", "right"):
        scene = scene_from(draft := drafted("shoulder-isometrics", side))
        shaft, head = scene.arrows
        tips[side] = head.at[0] - shaft.at[0]
        assert "arrow" not in {piece.prop for piece in draft.pieces}
        assert len(meshes_of(scene, scene.top)) == len(meshes_of(scene, 0)) + 2
    assert tips["left"] == -tips["right"] > 0


def test_shoes_come_off_for_the_bed_and_stay_on_for_standing():
    assert [scene_from(drafted(slug)).in_socks for slug in ("bridge", "squat")] == [True, False]


def test_every_staging_is_of_an_exercise():
    assert stagings().keys() <= built_in().keys()


def shifted(draft, segments, offset):
    origins = draft.posed.origins.copy()
    origins[:, [SEGMENT_INDEX[name] for name in segments]] += np.expand_dims(offset, -2)
    draft.posed = draft.posed._replace(origins=origins)


def test_each_fault_is_named_with_its_size():
    def spoiled(change):
        change(draft := drafted("hip-abduction"))
        return " ".join(problems(draft))

    def slide(draft):
        shifted(
            draft, ["left_foot", "left_toes"], np.linspace((0, 0, 0), (0, 0, 0.1), draft.length)
        )

    def sink(draft):
        draft.posed = moved(draft.posed, np.array((0, -0.05, 0)))

    def screen(draft):
        draft.add("wall", [furniture.box((-9, 9), (0, 3), (0.8, 0.9), "#ffffff")])

    assert "left foot is planted, but slides 10.0 cm" in spoiled(slide)
    assert "is 5.0 cm into the floor" in spoiled(sink)
    assert "left hand misses its place (counter) by 5.0 cm" in spoiled(sink)
    assert "cm into the counter" in spoiled(lambda d: shifted(d, ["left_shin"], (0.3, 0, 0)))
    assert "cm into the left thigh" in spoiled(lambda d: shifted(d, ["right_thigh"], (0.15, 0, 0)))
    assert "hides 100%" in spoiled(screen)
    scene = scene_from(draft := drafted("hip-abduction"))
    close = replace(scene, view=replace(scene.view, size=(1, 1, 1)))
    assert "out of the frame" in " ".join(problems_of(draft, close))


def test_an_unknown_name_is_refused_with_the_choices():
    draft = drafted("squat")
    draft.staging = Staging(hands="pocket")
    with pytest.raises(InputError, match=r"no place 'pocket'.*lap"):
        place_hands(draft)


@pytest.mark.parametrize(
    "slug", ["hip-abduction", "hip-extension", "hip-flexion", "hip-knee-flexion"]
)
def test_as_many_hands_hold_on_as_the_dose_says(slug):
    for support, hands in (("none", 0), ("one_hand", 1), ("two_hands", 2)):
        scene = scene_from(draft := drafted(slug, support=support))
        assert (len(scene.holding), problems_of(draft, scene)) == (hands, [])
        assert "counter" in {solid.prop for solid in scene.solids}


def test_the_timeline_keeps_the_tempo_and_shortens_a_long_hold():
    turns = [Turn(exercise_of("hip-abduction"), side) for side in ("left", "right")]
    scene = compose(turns, Setting(lift_s=1, lower_s=4, hold_s=30))
    top, last = scene.top, scene.last
    assert scene.timeline[:4] == [(0, 0), (1, top), (6, top), (10, last)]
    assert (scene.hold.seconds, scene.hold.shown_s) == (30, 5)
    feet = scene.posed.origins[:, [SEGMENT_INDEX["left_foot"], SEGMENT_INDEX["right_foot"]], 1]
    assert (feet[top].argmax(), feet[scene.timeline[5][1]].argmax()) == (0, 1)
