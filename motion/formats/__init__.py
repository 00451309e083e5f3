"""Files in and out. Every format becomes a `Recording` here."""

from pathlib import Path

from motion.formats.recording_csv import parse_recording
from motion.formats.text import read_text
from motion.recording import Recording


def read_recording(path: Path) -> Recording:
    return parse_recording(read_text(path))
