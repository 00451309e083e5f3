"""Other programs' exports, built from their documented layouts around a known movement."""

import io
import warnings
import zipfile

import c3d
import numpy as np
import openpyxl
from scipy.spatial.transform import Rotation

GRAVITY = 9.80665
PLUG_IN_GAIT = {
    f"{side[0].upper()}{marker}": f"{side}_{joint}"
    for side in ("left", "right")
    for marker, joint in {"SHO": "shoulder", "HJC": "hip", "KNE": "knee", "ANK": "ankle"}.items()
}


class Swing:
    """A sensor that is tilted, and swings about one of its own axes."""

    def __init__(self, count=6, rate_hz=50, start_s=0.0):
        self.t_s = (start_s + np.arange(count) / rate_hz).round(6)
        axis = np.array([0.6, 0.8, 0.0])
        turn = Rotation.from_euler("xyz", [20, -30, 100], degrees=True)
        turn *= Rotation.from_rotvec(np.outer(np.sin(2 * self.t_s), axis))
        self.quaternion = turn.as_quat(canonical=True, scalar_first=True)
        self.euler_deg = turn.as_euler("xyz", degrees=True)
        self.rate = np.outer(2 * np.cos(2 * self.t_s), axis)
        self.force = turn.inv().apply([0, 0, GRAVITY])


SWING = Swing()


def rows_of(header, *columns):
    return [header.split(","), *np.column_stack(columns).round(6).tolist()]


def dot_rows(header="Quat_W,Quat_X,Quat_Y,Quat_Z", *columns, start_us=5_000_000):
    _, *rows = rows_of(header, *(columns or [SWING.quaternion]))
    return [
        ["sep=", ""],
        ["DeviceTag:", "arm"],
        ["OutputRate:", "50Hz"],
        [],
        ["PacketCounter", "SampleTimeFine", *header.split(",")],
        *([k, (start_us + 20_000 * k) % 2**32, *row] for k, row in enumerate(rows)),
    ]


def logger_rows(header, values, t_s=SWING.t_s):
    header, *rows = rows_of(f"seconds_elapsed,{header}", t_s, values)
    return [["time", *header], *([1_790_000_000 * 10**9 + round(r[0] * 1e9), *r] for r in rows)]


def phyphox_rows(heading, values, t_s=SWING.t_s):
    return rows_of(",".join(["Time (s)", *map(heading.format, "xyz")]), t_s, values)


def muscle(count, channels):
    return np.arange(count)[:, None] % 7 - 100.25 * np.arange(1, channels + 1)


def openbci_rows(counter=range(6), channels=8, rate_hz=250, arrivals=None, version=5):
    count = len(counter)
    arrivals = 1_790_000_000 + (np.arange(count) / rate_hz if arrivals is None else arrivals)
    rows = [["%OpenBCI Raw EEG Data"], [f"%Sample Rate = {rate_hz:.1f} Hz"]]
    if version > 3:
        rows.insert(1, [f"%Number of channels = {channels}"])
    if version == 5:
        names = [f"EXG Channel {k}" for k in range(channels)]
        names += [f"Accel Channel {k}" for k in range(3)]
        rows.append(["Sample Index", *names, "Timestamp", "Timestamp (Formatted)"])
    for index, values, at in zip(counter, muscle(count, channels).tolist(), arrivals, strict=True):
        end = {5: [f"{at:.4f}", "2026-09-21 14:13:20.000"], 4: ["14:13:20.000", round(at * 1000)]}
        rows.append([int(index), *values, 0.04, 0.5, 0.86, *end.get(version, ["14:13:20.000"])])
    return rows


def lab_markers(body, prefix=""):
    """In millimetres, with Z up."""
    return {prefix + m: body[j][:, [0, 2, 1]] * [1e3, -1e3, 1e3] for m, j in PLUG_IN_GAIT.items()}


def vicon_section(title, rate_hz, named, axes="XYZ", unit="mm"):
    frames = np.hstack(list(named.values())).round(3).tolist()
    cells = (["" if np.isnan(value) else value for value in frame] for frame in frames)
    return [
        [title],
        [rate_hz],
        ["", "", *(cell for name in named for cell in (name, *[""] * (len(axes) - 1)))],
        ["Frame", "Sub Frame", *list(axes) * len(named)],
        ["", "", *[unit] * len(axes) * len(named)],
        *([k, 0, *frame] for k, frame in enumerate(cells, 301)),
        [],
    ]


def c3d_file(markers, rate_hz=100, scale=-1.0, analogue=0):
    """A positive `scale` stores whole numbers."""
    writer = c3d.Writer(rate_hz, 10 * rate_hz * bool(analogue), scale, "mm")
    for frame in np.stack(list(markers.values()), axis=1):
        residuals = np.where(np.isnan(frame[:, :1]), -1, 0)
        points = np.hstack([np.nan_to_num(frame), residuals, 0 * residuals]).astype(np.float32)
        pair = np.empty((1, 2), dtype=object)
        pair[0] = points, np.ones((analogue, 10 * bool(analogue)))
        writer.add_frames(pair)
    writer.set_point_labels(list(markers))
    if analogue:
        writer.set_analog_labels([f"Fz{k}" for k in range(analogue)])
    with warnings.catch_warnings(action="ignore"):
        writer.write(file := io.BytesIO())
    return file.getvalue()


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return file.getvalue()


def workbook(sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(file)
    return file.getvalue()
