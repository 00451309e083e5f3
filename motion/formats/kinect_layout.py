"""Finds the columns of a Kinect table's joints: by their headings, or else by a body's shape."""

import re
from dataclasses import dataclass, replace
from itertools import islice, product

import numpy as np

from motion.arrays import Floats, length
from motion.errors import InputError
from motion.formats.importing import listed
from motion.formats.joints import BONES
from motion.formats.kinect import JOINT_COUNT, ORDER, TRACKED, joint_named
from motion.formats.numbers import check_width, mostly_numbers, number_or_none
from motion.formats.recording_csv import TIME
from motion.formats.table import Document, Line, Table
from motion.recording import SIDES

# What each joint's columns may be, by their number: c is a state, and q a quaternion's part.
# With no q, any orientations come after all the positions.
_PARTS = {3: ["xyz"], 4: ["xyzc", "cxyz"], 7: ["xyzqqqq", "qqqqxyz", "xyz"]}
_PARTS |= {8: ["xyzcqqqq", "xyzqqqqc", "cxyzqqqq", "qqqqxyzc", "cqqqqxyz", "xyzc"]}
_STATES = (0, 0.5, 1, TRACKED)
# A table that is misread by one column shows it where the order goes on to another limb.
_BONES = BONES | {("wrist", "hand"): 0.08, ("ankle", "foot"): 0.13, ("neck", "head"): 0.14}
_BONES |= {("spine_base", "spine_mid"): 0.28, ("spine_shoulder", "shoulder"): 0.18}
_MOST_OTHERS = 12
_SAMPLE_ROWS = 200
_COLUMN = re.compile(
    r"(?:(?:body|person|player|skeleton)_?\d+)?(.+?)[._]?(?:pos(?:ition)?|camera|(?<!hi)p)?[._]?"
    r"(x|y|z|c|(?:tracking_?)?state)(?:_?[(\[]\w+[)\]])?"
)
_SDK_NAME = re.compile(
    r"spinebase|(shoulder|elbow|wrist|hand|hip|knee|ankle|foot)[ _-]?(left|right)", re.IGNORECASE
)
_OF_A_JOINT = re.compile(r"spine|neck|head|shoulder|elbow|wrist|hand|hip|knee|ankle|foot|thumb")


@dataclass(frozen=True)
class Layout:
    """Each body's joints have columns of x, y, z and perhaps a state. `others` may hold a clock."""

    table: Table
    bodies: list[dict[str, list[int]]]
    others: list[int]
    is_named: bool


def first_line(document: Document) -> Line | None:
    """The header, or else the first row. It is the first wide line, so none is passed over."""
    # A recording CSV can be as wide, but does not spell the joints as the Kinect's SDK does.
    if (header := document.header_with(TIME)) and not _SDK_NAME.search(header.text):
        return None
    for line in document.opening:
        if line.text.startswith("# "):
            continue
        named = _named_columns(line.names) if _OF_A_JOINT.search(line.text.lower()) else {}
        if len(named) >= 6:
            # MediaPipe's tables name the limbs too, but have no spine, and a picture's coordinates.
            has_spine = any(joint.startswith("spine") for joint, _ in named)
            return line if has_spine or _SDK_NAME.search(line.text) else None
        if sum(map(bool, line.cells)) > JOINT_COUNT:
            return line if _width(line) else None
    return None


def layout_of(document: Document) -> Layout:
    first = first_line(document) or document.opening[0]
    check_width(first.width)
    if named := _named_columns(first.names):
        return _by_headings(document.table_below(first), named)
    cells = first.cells[: _width(first)]
    numbers = [str(k) for k in range(1, len(cells) + 1)]
    numbered = all(cell == str(k) for k, cell in enumerate(filter(None, cells)))
    if not numbered and mostly_numbers(cells):
        return _by_shape(document.table_from(first, numbers))
    below = document.table_below(first)
    names = [name or number for name, number in zip(below.header, numbers, strict=False)]
    return _by_shape(replace(below, header=names))


def _width(line: Line) -> int:
    """A first row may end in a joint that was not seen."""
    for width in (line.width, len(line.cells)):
        if width // JOINT_COUNT in _PARTS and width % JOINT_COUNT <= _MOST_OTHERS:
            return width
    return 0


def _named_columns(header: list[str], start: int = 0) -> dict[tuple[str, str], int]:
    """By joint and axis. The axis of a tracking state is "c"."""
    named: dict[tuple[str, str], int] = {}
    for k, name in enumerate(header[start:], start):
        if (parts := _COLUMN.fullmatch(name[:60])) and (joint := joint_named(parts[1])):
            named.setdefault((joint, parts[2] if parts[2] in "xyz" else "c"), k)
    return named


def _by_headings(table: Table, named: dict[tuple[str, str], int]) -> Layout:
    bodies = [_joints_of(table, named)]
    # Several bodies may stand side by side, each with the same headings.
    while (further := _named_columns(table.header, max(named.values()) + 1)).keys() == named.keys():
        bodies.append(_joints_of(table, named := further))
    used = {k for joints in bodies for columns in joints.values() for k in columns}
    others = [k for k, name in enumerate(table.header) if k < min(used) or name]
    others = [k for k in others if k not in used and not _OF_A_JOINT.search(table.header[k])]
    return Layout(table, bodies, others, is_named=True)


def _joints_of(table: Table, named: dict[tuple[str, str], int]) -> dict[str, list[int]]:
    present = [joint for joint in ORDER if any((joint, axis) in named for axis in "xyz")]
    if lacking := [f"{j} {a}" for j in present or ORDER for a in "xyz" if (j, a) not in named]:
        raise InputError(f"Its header names a Kinect's joints, but not {listed(lacking)}.")
    joints = {j: [named[j, axis] for axis in "xyzc" if (j, axis) in named] for j in present}
    starts = sorted(min(columns) for columns in joints.values())
    if len(named) == 3 * len(joints) and len(starts) > 1 and (np.diff(starts) == 4).all():
        # A fourth column for each is its state, whatever its heading.
        for columns in joints.values():
            columns += [after] if (after := max(columns) + 1) < len(table.header) else []
    return joints


def _by_shape(table: Table) -> Layout:
    size, spare = divmod(len(table.header), JOINT_COUNT)
    sample = _sample(table)

    def misfits(choice: tuple[int, str]) -> int:
        lead, parts = choice
        joints = sample[:, lead : lead + len(parts) * JOINT_COUNT]
        return _misfits(joints.reshape(-1, JOINT_COUNT, len(parts)), parts)

    # Of equals the first is taken: usually, all the spare columns come before the joints.
    lead, parts = min(product(range(spare, -1, -1), _PARTS[size]), key=misfits)
    own = [parts.index(part) for part in "xyzc" if part in parts]
    joints = {joint: [lead + len(parts) * k + n for n in own] for k, joint in enumerate(ORDER)}
    others = [*range(lead), *range(lead + size * JOINT_COUNT, len(table.header))]
    return Layout(table, [joints], others, is_named=False)


def _sample(table: Table) -> Floats:
    sample = np.full((_SAMPLE_ROWS, len(table.header)), np.nan)
    for row, (_, cells) in zip(sample, islice(table.rows(), _SAMPLE_ROWS), strict=False):
        row[: len(cells)] = np.array(list(map(number_or_none, cells[: len(row)])), dtype=float)
    return np.where(abs(sample) < 1e9, sample, np.nan)


def _misfits(joints: Floats, parts: str) -> int:
    """How many things speak against these being rows by joints by `parts`."""
    points = dict(zip(ORDER, joints[..., parts.index("x") :][..., :3].swapaxes(0, 1), strict=False))
    sizes = []
    for (one, other), usual_m in _BONES.items():
        for side in SIDES:
            start, end = (points[j if j in points else f"{side}_{j}"] for j in (one, other))
            lengths = length(end - start)
            if (lengths := lengths[lengths > 0]).size:
                sizes.append(np.median(lengths) / usual_m)
    if not sizes:
        return len(ORDER)
    count = int((abs(np.log2(sizes) - np.log2(np.median(sizes))) > 1).sum())
    if "c" in parts:
        states = joints[..., parts.index("c")]
        count += int((~np.isin(np.nan_to_num(states), _STATES)).any(axis=0).sum())
    if "q" in parts:
        # The Kinect gives zeros for the joints at the ends of the limbs.
        norms = np.linalg.norm(joints[..., parts.index("q") :][..., :4], axis=2)
        count += int(((abs(norms - 1) > 0.02) & (norms > 0)).any(axis=0).sum())
    return count
