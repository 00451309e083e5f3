"""Joins a phone app's tables, one for each sensor, into one recording."""

from motion.errors import InputError
from motion.formats.importing import listed
from motion.recording import Recording, Stream


def joined(tables: dict[str, Stream]) -> Stream:
    """`tables` are by the name of their file."""
    kept: dict[str, Stream] = {}
    for name, table in tables.items():
        shared = {other: set(one.channels) & set(table.channels) for other, one in kept.items()}
        # An app may export the acceleration without gravity twice.
        if alike := [other for other, both in shared.items() if any("free" not in c for c in both)]:
            raise several_recordings([*alike, name])
        if not any(shared.values()):
            kept[name] = table
    return Recording(kept).to_table()


def several_recordings(names: list[str]) -> InputError:
    return InputError(
        f"It has several recordings, or sensors: {listed(names)}. "
        "Give only one, such as that of the limb that is exercised."
    )
