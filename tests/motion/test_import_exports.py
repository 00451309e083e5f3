"""Inertial sensors' and amplifiers' exports give the movement that they were built around."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from motion.errors import InputError
from motion.formats import import_file, recording_from
from motion.kinematics.gravity import Gravity
from tests.motion.exported import (
    GRAVITY,
    SWING,
    Swing,
    dot_rows,
    logger_rows,
    muscle,
    openbci_rows,
    phyphox_rows,
    rows_of,
    workbook,
    zipped,
)
from tests.motion.recorded import FILES, imported, text_of, vector

Q, G, A = ("qw", "qx", "qy", "qz"), ("gx", "gy", "gz"), ("ax", "ay", "az")
FREE = ("free_ax", "free_ay", "free_az")
RAW = "Acc_X,Acc_Y,Acc_Z,Gyr_X,Gyr_Y,Gyr_Z"
STEPS = Rotation.from_rotvec(SWING.rate / 50).as_quat(scalar_first=True)
PUSH = SWING.force / 8


def holds(table, readings):
    assert set(table.channels) == {f"imu.{part}" for parts in readings for part in parts}
    for parts, values in readings.items():
        assert vector(table, "imu", parts) == pytest.approx(values, abs=2e-4)


@pytest.mark.parametrize(
    ("rows", "readings"),
    [
        (dot_rows(), {Q: SWING.quaternion}),
        (dot_rows("Euler_X,Euler_Y,Euler_Z", SWING.euler_deg), {Q: SWING.quaternion}),
        (dot_rows(RAW, SWING.force, np.degrees(SWING.rate)), {A: SWING.force, G: SWING.rate}),
        (
            dot_rows("dq_W,dq_X,dq_Y,dq_Z,dv[1],dv[2],dv[3]", STEPS, SWING.force / 50),
            {A: SWING.force, G: SWING.rate},
        ),
        (dot_rows(start_us=2**32 - 50_000), {Q: SWING.quaternion}),
        (logger_rows("qz,qy,qx,qw", SWING.quaternion[:, ::-1]), {Q: SWING.quaternion}),
        (
            logger_rows(
                "rotationRateX,rotationRateY,rotationRateZ,accelerationX,accelerationY,"
                "accelerationZ,quaternionW,quaternionX,quaternionY,quaternionZ",
                np.hstack([SWING.rate, PUSH, SWING.quaternion]),
            ),
            {G: SWING.rate, Q: SWING.quaternion},
        ),
        (logger_rows("z,y,x", SWING.force[:, ::-1]), {A: SWING.force}),
        (phyphox_rows("Gyroscope {} (rad/s)", SWING.rate), {G: SWING.rate}),
        (phyphox_rows("{} (°/s)", np.degrees(SWING.rate)), {G: SWING.rate}),
        (phyphox_rows("Acceleration {} (m/s²)", SWING.force), {A: SWING.force}),
        (phyphox_rows("Acceleration {} (g)", SWING.force / GRAVITY), {A: SWING.force}),
        (phyphox_rows("{} (m/s^2)", SWING.force), {A: SWING.force}),
        (phyphox_rows("{} (m/s^2)", PUSH), {FREE: PUSH}),
        (phyphox_rows("Linear Acceleration {} (m/s^2)", PUSH), {FREE: PUSH}),
        (phyphox_rows("Magnetic field {} (µT)", PUSH), {("mx", "my", "mz"): PUSH}),
        (rows_of("Time (ms),w,x,y,z", 1000 * SWING.t_s, SWING.quaternion), {Q: SWING.quaternion}),
    ],
)
def test_readings_come_in_our_units_and_on_our_clock(rows, readings):
    table, warnings = imported(text_of(rows))
    holds(table, readings)
    assert table.t_s == pytest.approx(SWING.t_s)
    assert ("gives no angle" in warnings) == (Q not in readings and len(readings) == 1)


def test_the_zeros_before_a_dots_first_reading_are_not_measured():
    force = np.vstack([np.zeros(3), SWING.force[1:]])
    header = f"Euler_X,Euler_Y,Euler_Z,{RAW}"
    table, _ = imported(text_of(dot_rows(header, 0 * force, force, np.degrees(SWING.rate))))
    assert "imu.qw" not in table.channels
    assert not (vector(table, "imu", A) == 0).any()


@pytest.mark.parametrize(
    ("name", "readings"),
    [("Gyroscope.csv", {G: SWING.rate}), ("P1 Accelerometer.csv", {FREE: SWING.rate})],
)
def test_a_files_name_says_whose_x_y_and_z_they_are(tmp_path, name, readings):
    (path := tmp_path / name).write_text(text_of(logger_rows("x,y,z", SWING.rate)))
    recognised, recording = import_file(path)
    assert recognised == "Sensor Logger export"
    holds(recording.to_table(), readings)


def test_or_else_the_user_does():
    file = text_of(logger_rows("x,y,z", SWING.rate))
    holds(imported(file, x="imu.gx", y="imu.gy", z="imu.gz")[0], {G: SWING.rate})


GYRO, ACCELEROMETER = Swing(400, 100, 0.004), Swing(200, 50)


def own_rows():
    rates = ([t, *rate, "", "", ""] for t, rate in zip(GYRO.t_s, GYRO.rate, strict=True))
    pairs = zip(ACCELEROMETER.t_s, ACCELEROMETER.force, strict=True)
    rows = sorted([*rates, *([t, "", "", "", *force] for t, force in pairs)])
    return [["t_s", *(f"imu.{part}" for part in G + A)], *rows]


def sensor_by_sensor():
    header, *rows = own_rows()
    return [header, *sorted(rows, key=lambda row: row[1] == "")]


PHYPHOX = {
    "Acceleration with g": phyphox_rows("{} (m/s^2)", ACCELEROMETER.force, ACCELEROMETER.t_s),
    "Gyroscope": phyphox_rows("{} (rad/s)", GYRO.rate, GYRO.t_s),
    "Metadata Device": [["property", "value"], ["version", "1.1"]],
}


def phyphox_archive():
    return zipped({f"{name}.csv": text_of(rows) for name, rows in PHYPHOX.items()})


def logger_archive():
    files = {
        "Orientation.csv": logger_rows("qw,qx,qy,qz", ACCELEROMETER.quaternion, ACCELEROMETER.t_s),
        "Gyroscope.csv": logger_rows("x,y,z", GYRO.rate, GYRO.t_s),
        "Gravity.csv": logger_rows("x,y,z", -GYRO.force, GYRO.t_s),
        "Accelerometer.csv": [],
    }
    return zipped({f"magnet test/{name}": text_of(rows) for name, rows in files.items()})


@pytest.mark.parametrize(
    "file",
    [
        text_of(own_rows()),
        text_of(sensor_by_sensor()),
        phyphox_archive(),
        workbook(PHYPHOX),
        logger_archive(),
    ],
    ids=["own rows", "sensor by sensor", "phyphox", "phyphox workbook", "sensor logger"],
)
def test_sensors_that_are_sampled_apart_give_the_tilt_together(file):
    table, warnings = imported(file)
    true = Swing(4000, 1000).force[np.rint(table.t_s * 1000).astype(int)] / GRAVITY
    cosines = (Gravity("imu").feed(table) * true).sum(axis=1)[1:]
    assert len(table) == 600
    assert np.degrees(np.arccos(cosines.min())) < 2
    assert not warnings


def test_no_reading_is_made_up_across_a_dropout():
    header, *rows = own_rows()
    table, _ = imported(text_of([header, *(r for r in rows if r[1] != "" or not 1 < r[0] < 2)]))
    unknown = table.t_s[np.isnan(table.column("imu.ax"))]
    assert (unknown.min(), unknown.max()) == (1.004, 1.994)


def test_an_archive_is_unpacked_no_further_than_the_limit():
    with pytest.raises(InputError, match="limit of 1 MB"):
        recording_from(zipped({"Gyroscope.csv": "0" * 2 * 10**6}), 10**6)


COUNT = 600
ROWS = np.arange(COUNT)
# Channels, rate, and the counter's value in each row.
BOARDS = {
    "Cyton": (8, 250, ROWS % 256),
    "Daisy": (16, 125, 2 * ROWS % 256),
    "Ganglion": (4, 200, ROWS % 201),
    "Ganglion in packets": (4, 200, (ROWS % 201 + 1) // 2),
    "Ganglion with no accelerometer": (4, 200, np.where(ROWS % 201, (ROWS % 201 + 201) // 2, 0)),
    "Ganglion with firmware 3": (4, 200, 100 + ROWS // 2 % 100),
}


@pytest.mark.parametrize("version", [3, 4, 5])
@pytest.mark.parametrize("board", BOARDS)
def test_a_boards_samples_are_even_though_they_arrive_in_bursts(board, version):
    channels, rate_hz, counter = BOARDS[board]
    arrivals = np.ceil((ROWS + 1) / rate_hz / 0.5) * 0.5
    table, warnings = imported(text_of(openbci_rows(counter, channels, rate_hz, arrivals, version)))
    assert table.channels == tuple(f"emg.{k + 1}" for k in range(channels))
    assert table.values.tolist() == muscle(COUNT, channels).tolist()
    assert (table.t_s.tolist(), warnings) == ((ROWS / rate_hz).tolist(), "")


@pytest.mark.parametrize("board", ["Cyton", "Daisy", "Ganglion with firmware 3"])
@pytest.mark.parametrize("lost", [range(40, 50), range(254, 258)])
def test_samples_after_lost_ones_keep_their_times(board, lost):
    (channels, rate_hz, counter), kept = BOARDS[board], np.delete(ROWS, lost)
    rows = openbci_rows(counter[kept], channels, rate_hz, kept / rate_hz)
    table, warnings = imported(text_of(rows))
    assert table.t_s == pytest.approx(kept / rate_hz)
    assert f"lacks about {len(lost)} samples" in warnings


@pytest.mark.parametrize("version", [4, 5])
def test_a_break_that_the_counter_cannot_show_is_found_by_the_timestamps(version):
    t_s = ROWS / 250 + 30 * (ROWS >= 300)
    table, _ = imported(text_of(openbci_rows(ROWS % 256, arrivals=t_s, version=version)))
    assert table.t_s == pytest.approx(t_s)


def test_channels_are_in_the_boards_order_whatever_the_columns():
    rows = openbci_rows(channels=16)
    table, _ = imported(text_of(rows[:3] + [row[::-1] for row in rows[3:]]))
    assert table.values.tolist() == muscle(6, 16).tolist()


def test_with_its_remarks_deleted_a_boards_rate_is_told_by_the_timestamps():
    table, warnings = imported(text_of(openbci_rows(ROWS % 201, 4, 200)[3:]))
    assert table.t_s == pytest.approx(ROWS / 200)
    assert "200 Hz is assumed" in warnings


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (text_of(logger_rows("x,y,z", SWING.rate)), "could be a gyroscope's or an accelerometer's"),
        (text_of(logger_rows("yaw,pitch,roll", SWING.rate)), "no readings .* Orientation.csv"),
        (text_of(dot_rows("FreeAcc_X,FreeAcc_Y,FreeAcc_Z", PUSH)), "mode that has orientation"),
        (FILES["xsens dot"].replace("5040000", "12"), "Line 8: time runs backwards"),
        (FILES["xsens dot"].replace("sep=", "// MT Manager"), "not recognised"),
        (FILES["xsens dot"][:-30], "Line 11 is truncated"),
        (FILES["phyphox"].replace("m/s^2", "m"), "not recognised"),
        (text_of(openbci_rows()[:4]), "header but no rows"),
        (zipped({"Gyroscope.csv": FILES["phyphox"] + "1,2\n"}), "Gyroscope.csv: Line 8 is trunc"),
        (
            zipped(dict.fromkeys(["a/Raw Data.csv", "b/Raw Data.csv"], FILES["phyphox"])),
            "several recordings",
        ),
        (zipped({"xl/workbook.xml": "<a/>"}), "Excel workbook is truncated, damaged"),
        (workbook({"Sheet1": [["name", "age"], ["A", 3]]}), "workbook holds no recording"),
        (zipped(dict.fromkeys(["arm.csv", "leg.csv"], FILES["xsens dot"])), "arm.csv, leg.csv"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old Excel workbook. Export it as CSV"),
        ('[{"sensor": "Gyroscope", "seconds_elapsed": "0.1", "z": "1"}]', "as zipped CSV"),
        (text_of([*sensor_by_sensor(), [1, "", "", "", 0, 0, 9]]), "Line 602: time runs back"),
        (phyphox_archive()[:-40], "zip archive .* is truncated"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_bad_export_names_its_cause(file, cause):
    with pytest.raises(InputError, match=cause):
        imported(file)
