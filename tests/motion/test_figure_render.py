"""The software renderer."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from motion.figure.camera import Camera
from motion.figure.looks import SKINS
from motion.figure.render import Mesh, render
from motion.simulator.segments import NEUTRAL, SEGMENTS, Posed, moved

STANDING = Posed(
    np.zeros((1, 1, 3)),
    NEUTRAL[None],
    np.tile(np.eye(3), (1, len(SEGMENTS), 1, 1)),
    np.zeros((1, 2)),
)
SIZE = (120, 160)
CAMERA = Camera.framing(0, 15, (0, 0.87, 0), (1, 2.1, 0.4), 120 / 160)
CHEST, FOREHEAD = (0, 1.25, 0.13), (0, 1.64, 0.1)


def drawn(posed=STANDING, camera=CAMERA, **options):
    return np.asarray(render(posed, 0, camera, SIZE, **options)).astype(int)


def at(picture, point):
    x, y, _ = CAMERA.project(np.array([point]), SIZE)[0]
    return picture[int(y), int(x)]


def sheet(corners, colour, way=1):
    return Mesh(np.array(corners, float), np.array([(0, 1, 2), (0, 2, 3)])[:, ::way], colour)


def wall(z, way=1):
    return sheet([(-1, 0, z), (1, 0, z), (1, 2, z), (-1, 2, z)], "#ff0000", way)


def test_the_figure_has_soft_edges_on_a_clear_or_plain_background():
    clear = drawn()
    assert at(clear, CHEST)[3] == 255
    assert not clear[0, :, 3].any()
    assert {64, 128, 191} <= set(clear[:80, :, 3].ravel())
    assert drawn(background="#102030")[0, 0].tolist() == [16, 32, 48, 255]


@pytest.mark.parametrize("way", [1, -1])
def test_the_nearer_surface_is_seen_however_it_is_wound(way):
    assert at(drawn(meshes=[wall(-0.5, way)]), CHEST).tolist() == at(drawn(), CHEST).tolist()
    red, green, blue, _ = at(drawn(meshes=[wall(0.5, way)]), CHEST)
    assert (red > 220, green, blue) == (True, 0, 0)


def test_only_the_marked_part_is_tinted():
    plain, marked = drawn(), drawn(marked=["left_shin"])
    assert at(marked, (0.09, 0.3, 0.04))[0] > at(plain, (0.09, 0.3, 0.04))[0] + 80
    assert (marked[:, :55] == plain[:, :55]).all()
    assert (marked[:80] == plain[:80]).all()


def test_a_skin_tone_colours_the_skin_and_not_the_clothes():
    pictures = [drawn(skin=skin) for skin in SKINS]
    assert (np.diff([at(picture, FOREHEAD)[:3].sum() for picture in pictures]) < 0).all()
    assert len({tuple(at(picture, CHEST)) for picture in pictures}) == 1
    with pytest.raises(ValueError, match="Choose from light"):
        drawn(skin="green")


def test_the_shadow_follows_the_feet_on_the_floor_and_on_a_mat():
    aside = moved(STANDING, np.array((0.4, 0, 0)))
    near, far = (0.56, 0, 0.05), (-0.5, 0, 0.05)
    assert at(drawn(aside), near)[3] > 20
    assert at(drawn(aside), far)[3] == 0
    mat = sheet([(-1, 0, -1), (-1, 0, 1), (1, 0, 1), (1, 0, -1)], "#cccccc")
    assert at(drawn(aside, meshes=[mat]), near)[0] < at(drawn(aside, meshes=[mat]), far)[0] - 8


@pytest.mark.parametrize("pitch_deg", [-20, 0, 90])
def test_a_framed_box_just_fits(pitch_deg):
    camera = Camera.framing(35, pitch_deg, (0, 0.9, 0), (3, 1, 0.5), 120 / 160)
    corner = camera.target + np.array((1.5, 0.5, 0.25)) @ camera.axes()
    assert camera.project(corner[None], SIZE)[0, :2] == pytest.approx((120, 60))
    assert (drawn(camera=camera)[..., 3] == 255).any()


def test_nothing_behind_the_camera_is_drawn():
    assert not drawn(camera=Camera((0, 1, 1), (0, 1, 2))).any()


def test_threads_draw_the_same_pictures():
    alone = [drawn(skin=skin) for skin in SKINS]
    with ThreadPoolExecutor(5) as pool:
        assert np.array_equal(list(pool.map(lambda skin: drawn(skin=skin), SKINS)), alone)
