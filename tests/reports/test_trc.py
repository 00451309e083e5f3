import numpy as np
import pytest
from click.testing import CliRunner
from django.urls import reverse

from exercises.models import Ending
from exercises.sessions import close_session, open_session
from motion.errors import InputError
from motion.formats import read_recording, recording_from
from motion.formats.recording_csv import write_recording
from motion.formats.trc_writing import Trc
from motion.kinematics.raw_skeleton import skeleton_in
from motion.recording import BODY, JOINT_INDEX, JOINTS, Recording, Stream
from patients.models import AuditEvent
from rehab_platform.cli.files import convert
from tests.clinic import record, scored_session
from tests.movement import performed, positions, repetitions, with_column, without

HEADSET = tuple(f"{part}.{axis}" for part in ("head", "left_hand", "right_hand") for axis in "xyz")
WORN = tuple(f"imu.{kind}{axis}" for kind in "ag" for axis in "xyz")


def lines_of(trc):
    return [line.split("\t") for line in "".join(trc.text("a b\t.trc")).splitlines()]


def gliding(t_s):
    """Every joint moves at 1 m/s along every axis."""
    return np.tile(1 + t_s[:, None, None], (1, len(JOINTS), 3))


def test_the_header_states_what_the_rows_hold():
    t_s = np.arange(2500) / 60
    points = gliding(t_s)
    points[:, JOINT_INDEX["neck"]] = np.nan
    title, keys, values, names, axes, blank, *rows = lines_of(Trc(t_s.round(3), points))
    facts = dict(zip(keys, values, strict=True))
    assert title == ["PathFileType", "4", "(X/Y/Z)", "a_b_.trc"]
    assert (facts["DataRate"], facts["Units"], facts["NumMarkers"]) == ("60", "mm", "25")
    assert names[2::3] == [joint for joint in JOINTS if joint != "neck"]
    assert (axes[:3], axes[-1], blank) == (["", "", "X1"], "Z25", [""])
    assert [int(row[0]) for row in rows] == list(range(1, int(facts["NumFrames"]) + 1))
    assert len(rows) == 2500


def test_uneven_frames_are_evened_and_gaps_stay_blank():
    t_s = np.arange(100) / 20 + np.append(0, np.random.default_rng(1).uniform(-0.01, 0.01, 99))
    t_s = np.sort(np.append(np.delete(t_s, [10, *range(40, 60)]), t_s[70]))
    points = gliding(t_s)
    points[t_s > 4.5, -1] = np.nan
    rows = lines_of(Trc(t_s, points))[6:]
    # OpenSim drops the empty cell after the last tab, and needs all the others.
    assert {(len(row), row[-1]) for row in rows} == {(2 + 3 * len(JOINTS) + 1, "")}
    table = np.array([[float(cell or "nan") for cell in row[:-1]] for row in rows])
    assert np.diff(table[:, 1]) == pytest.approx(0.05)
    seen = ~np.isnan(table[:, 2])
    assert table[seen, 2] == pytest.approx(1000 * (1 + table[seen, 1]), abs=2.6)
    assert seen[:39].all()
    assert not seen[40:60].any()
    assert seen[61:].all()
    assert np.isnan(table[92:, -3:]).all()


def test_a_clock_that_jumps_by_years_is_refused():
    t_s = np.append(np.arange(30) / 30, 1e8)
    with pytest.raises(InputError, match="at most 1,000,000"):
        Trc(t_s, gliding(t_s))


def test_a_guessed_joint_is_not_written():
    stream = with_column(performed("squat", 1, rate_hz=10), "left_foot.c", 0.2)
    skeleton = skeleton_in(Recording({BODY: without(stream, "head")}))
    markers = Trc(skeleton.t_s, skeleton.positions).markers
    assert set(JOINTS) - set(markers) == {"left_foot", "head"}


def test_convert_writes_what_reads_back_as_the_same_movement(tmp_path):
    stream = performed("squat", 2)
    write_recording(Recording({BODY: stream}), tmp_path / "in.csv")
    words = [str(tmp_path / "in.csv"), "--out", str(tmp_path / "out.TRC")]
    assert CliRunner().invoke(convert, words).exit_code == 0
    again = read_recording(tmp_path / "out.TRC")
    assert (tmp_path / "out.TRC").read_text().startswith("PathFileType")
    assert again.warnings == ()
    assert positions(again.streams[BODY]) == pytest.approx(positions(stream), abs=1e-5)
    assert len(repetitions("squat", again.streams[BODY])) == 2


@pytest.mark.parametrize(
    ("channels", "value", "reason"),
    [
        (HEADSET, 1, "needs the body's joints"),
        (WORN, 1, "needs the body's joints"),
        (("left_hip.x", "left_hip.y", "left_hip.z"), np.nan, "nobody was seen"),
    ],
)
def test_what_has_no_skeleton_says_so(channels, value, reason):
    table = Stream(channels, np.arange(3.0), np.full((3, len(channels)), float(value)))
    with pytest.raises(InputError, match=reason):
        skeleton_in(Recording.from_table(table))


def test_a_session_offers_its_skeleton(prescription, as_therapist):
    session = scored_session(prescription, 1)
    url = reverse("export-skeleton", args=[session.pk])
    assert url in as_therapist.get(reverse("review", args=[session.pk])).text
    again = recording_from(as_therapist.get(url).getvalue(), 10**7)
    assert len(again.streams[BODY]) == session.recording.chunks.get().frames
    assert AuditEvent.objects.filter(action="exported the skeleton").count() == 1


def test_a_session_with_no_skeleton_says_so(prescription, as_therapist):
    session = open_session(prescription)
    record(session, Stream(HEADSET, np.arange(3.0), np.ones((3, 9))))
    close_session(session, Ending.COMPLETED)
    url = reverse("export-skeleton", args=[session.pk])
    page = as_therapist.get(url, follow=True).text
    assert "cannot be written as TRC. It has no skeleton." in page
    assert "No skeleton was recorded" in page
    assert url not in page
