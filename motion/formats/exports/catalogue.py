"""Other programs' exports, by their headings and units. A new export is a new entry here."""

from math import pi

from motion.formats.exports.schema import Clock, Columns, Export, Kind, Layout, Timing

GRAVITY = 9.80665

XSENS_DOT = Export(
    "Xsens DOT export",
    Clock(Timing.WRAPPING, "sample_?time_?fine", per_second=1e6),
    (
        Columns(Kind.QUATERNION, "quat_{}"),
        Columns(Kind.EULER, "euler_{}", "deg"),
        Columns(Kind.RATE, "gyr_{}", "deg/s"),
        Columns(Kind.TURN_STEP, "dq_{}"),
        Columns(Kind.FORCE, "acc_{}", "m/s2"),
        Columns(Kind.VELOCITY_STEP, r"dv[_\[]{}]?"),
    ),
    # Xsens's MT Manager has the same headings, in other units.
    unless=r'^[\s"]*//',
    advice="Record in a mode that has orientation, or rate quantities.",
)
SENSOR_LOGGER = Export(
    "Sensor Logger export",
    Clock(Timing.STAMPS, "seconds_elapsed"),
    (
        Columns(Kind.QUATERNION, "(?:orientation_)?q(?:uaternion)?{}"),
        Columns(Kind.RATE, "(?:gyroscope_|rotationrate){}", "rad/s"),
        # Its other accelerations, and its Euler angles, have one sign on iOS and one on Android.
        Columns(Kind.FORCE, "totalacceleration_{}", "m/s2"),
        Columns(Kind.UNNAMED, "{}"),
    ),
    advice="Use the whole zip archive, or its Orientation.csv.",
)
PHYPHOX = Export(
    "phyphox export",
    Clock(Timing.STAMPS, "time|t", per_second=None),
    (
        Columns(Kind.QUATERNION, "(?:quaternion_|attitude_)?{}"),
        Columns(Kind.RATE, "(?:(?:gyroscope|rotation(?:_rate)?|angular_velocity)_)?{}"),
        Columns(Kind.FREE, "linear_acceler(?:ation|ometer)_{}"),
        Columns(Kind.ACCELERATION, "(?:(?:acceleration(?:_with_g)?|accelerometer|gravity)_)?{}"),
        Columns(Kind.FIELD, "(?:(?:magnetic_field|magnetometer)_)?{}"),
    ),
)
OPENBCI = Export(
    "OpenBCI text",
    Clock(Timing.PACKETS, "sample_?index"),
    (Columns(Kind.MUSCLE, "e[xem]g_channel_{}", "μv"),),
    Layout.COUNTED,
    signature=r'^[\s"]*%\s*(openbci|obci)\b',
)
VICON = Export(
    "Vicon CSV",
    Clock(Timing.FRAMES, "frame"),
    (Columns(Kind.MARKERS, ".+_{}", "mm"),),
    Layout.SECTIONS,
)
EXPORTS = (XSENS_DOT, SENSOR_LOGGER, PHYPHOX, OPENBCI, VICON)
# Those that write a table for each of a phone's sensors, all on one clock.
SENSOR_APPS = (SENSOR_LOGGER.name, PHYPHOX.name)

_TURN_RATES = {"rad/s": 1.0, "deg/s": pi / 180, "°/s": pi / 180, "dps": pi / 180, "rpm": pi / 30}
_ACCELERATIONS = {"m/s2": 1.0, "g": GRAVITY}
# The units that each kind may have, as multiples of ours.
UNITS: dict[Kind, dict[str, float]] = {
    Kind.EULER: {"rad": 1.0, "deg": pi / 180, "°": pi / 180},
    Kind.RATE: _TURN_RATES,
    Kind.ACCELERATION: _ACCELERATIONS,
    Kind.FORCE: _ACCELERATIONS,
    Kind.FREE: _ACCELERATIONS,
    Kind.VELOCITY_STEP: {"": 1.0, "m/s": 1.0},
    Kind.FIELD: {"μt": 1.0, "ut": 1.0},
    Kind.MUSCLE: {"μv": 1.0, "uv": 1.0, "mv": 1e3},
    # The body's size has the last word on these, so they are scaled with the markers.
    Kind.MARKERS: dict.fromkeys(("mm", "cm", "m", "in"), 1.0),
}
PER_SECOND = {"s": 1.0, "ms": 1e3, "μs": 1e6, "us": 1e6, "ns": 1e9}

# What a file's name says of columns that are headed only x, y and z. The earliest word holds.
BY_FILE_NAME = {
    "gyro": Kind.RATE,
    "magnet": Kind.FIELD,
    "accel.*uncalibrated": Kind.FORCE,
    "accel|gravity": Kind.ACCELERATION,
}
# The tables that are read from an app's archive: a watch's if there is one, or else the phone's.
ZIPPED = (
    "wristmotion",
    "(?!.*uncalibrated)(orientation|attitude|gyroscope|(total|linear )?acceler|raw data).*",
)
SECTION_TITLES = (
    "trajectories|devices|events|joints|model outputs|segments|objects|analysis"
    "|gait cycle parameters"
)
