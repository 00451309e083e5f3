"""The real pose tracker, with public videos as the camera. They are not part of the project."""

import shutil
import subprocess

import numpy as np
import pytest

from devices.codec import unpack
from motion.pain.face import CHANNELS
from motion.recording import Stream
from tests.browser.people import FAKE_CAMERA
from tests.processes import wait_until
from tests.samples import VIDEOS

# Long enough for the tracker to load, and for the advice and the countdown to pass.
HOLD_S = 40


@pytest.fixture
def patient_filmed_as(visit, server, tmp_path):
    def open_page(name, side_px=512, face=False):
        if not (VIDEOS / name).exists() or not shutil.which("ffmpeg"):
            pytest.skip(f"needs ffmpeg, and {name} in {VIDEOS}")
        camera = tmp_path / "camera.y4m"
        held = f"tpad=start_mode=clone:start_duration={HOLD_S}:stop_mode=clone:stop_duration=60"
        filters = f"fps=5,scale={side_px}:{side_px}:force_original_aspect_ratio=decrease,{held}"
        options = ["-v", "error", "-vf", filters, "-pix_fmt", "yuv420p"]
        subprocess.run(["ffmpeg", "-i", VIDEOS / name, *options, camera], check=True)
        therapist = visit(server).sign_in("therapist")
        therapist.prescribe("Side bend" if face else "Squat", sets=1, repetitions=5)
        patient = visit(server, *FAKE_CAMERA, f"--use-file-for-fake-video-capture={camera}")
        patient.sign_in("patient").start()
        if face:
            patient.goes("About signs of pain")
            patient.page.get_by_label("I agree").check()
            patient.goes("Turn it on")
        patient.turn_on_camera()
        return patient, therapist

    yield open_page
    (tmp_path / "camera.y4m").unlink(missing_ok=True)


def test_two_full_squats_are_counted_and_the_therapist_sees_both(patient_filmed_as):
    patient, therapist = patient_filmed_as("squats_whole-body_5fps.mp4")
    patient.sees("#count", "2", seconds=HOLD_S + 30)
    patient.page.wait_for_timeout(8000)
    assert patient.page.inner_text("#count") == "2", "the third squat never returns"
    patient.press("Stop")
    patient.press("I am tired")
    patient.sees("#outcome", "You did 2 of 5")

    therapist.open_last_session()
    peaks = [int(text.rstrip("°")) for text in therapist.page.locator(".reach").all_inner_texts()]
    assert len(peaks) == 2
    # "About 90-120°": from this three-quarter view, the angle comes from the tracker's depth.
    assert all(87 <= peak <= 123 for peak in peaks), peaks


def test_a_patient_whose_feet_are_cut_off_is_told_so_and_can_still_begin(patient_filmed_as):
    patient, _ = patient_filmed_as("squats_from-behind_feet-cut-off.mp4")
    patient.sees("#cue", "I cannot see your feet", seconds=HOLD_S)
    patient.in_phase("active")
    patient.sees("#advice", "I cannot see your feet")


def faces_in(server):
    chunks = server.rows("select data from devices_chunk where stream = 'face' order by id")
    return [unpack(data, CHANNELS) for (data,) in chunks]


def test_a_near_face_is_measured_once_a_second(patient_filmed_as, server):
    patient_filmed_as("hand-to-chin_upper-body.mkv", 960, face=True)
    wait_until(lambda: len(faces_in(server)) >= 10, 90)
    face = Stream.joined(faces_in(server))
    assert np.median(np.diff(face.t_s)) == pytest.approx(1, abs=0.3)
    # The picture is held still, and each measure is a distance within a face.
    assert np.ptp(face.values, axis=0).max() < 1.5
    assert ((face.values > -70) & (face.values < 0)).all()


def test_a_small_face_is_not_measured_and_holds_nothing_up(patient_filmed_as, server):
    patient, _ = patient_filmed_as("hand-to-chin_upper-body.mkv", 480, face=True)
    wait_until(lambda: server.rows("select 1 from devices_storedrecording where frames > 75"), 90)
    patient.sees("#live", "Side bend")
    assert (len(patient.page.workers), faces_in(server)) == (2, [])


@pytest.fixture
def squats():
    if not (video := VIDEOS / "squats_whole-body_5fps.mp4").exists():
        pytest.skip(f"needs {video.name} in {VIDEOS}")
    return video


def upload(video, patient, therapist):
    therapist.prescribe("Squat", sets=1, repetitions=5)
    patient.sign_in("patient").start().goes("Use a video or file")
    patient.page.set_input_files("[name=recording]", video)
    patient.press("Add the session")


@pytest.mark.e2e
def test_a_video_file_takes_the_cameras_place(squats, visit, server, therapist):
    upload(squats, patient := visit(server), therapist)
    patient.sees("#outcome", "You did 2 of 5", seconds=180)


def test_a_carer_who_is_seen_first_costs_no_squat(squats, visit, server, therapist, tmp_path):
    if not shutil.which("ffmpeg"):
        pytest.skip("needs ffmpeg")
    # The carer is the first frame, held at the left. The patient comes after 1 s, and waits 4 s.
    scene = (
        "scale=202:360,split[first][moving];"
        "[first]trim=end_frame=1,tpad=stop_mode=clone:stop_duration=18,pad=640:360[room];"
        "[moving]tpad=start_mode=clone:start_duration=5[patient];"
        "[room][patient]overlay=220:0:enable='gte(t,1)'"
    )
    options = ["-v", "error", "-filter_complex", scene, "-g", "5"]
    subprocess.run(["ffmpeg", "-i", squats, *options, video := tmp_path / "two.mp4"], check=True)
    upload(video, patient := visit(server), therapist)
    patient.sees("#outcome", "You did 2 of 5", seconds=180)
