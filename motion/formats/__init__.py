"""Reads recording files. Every supported format becomes a `Recording` here."""

import io
from collections.abc import Callable, Iterator
from pathlib import Path

from motion.formats.detection import Imported, imported, imported_parts
from motion.formats.importing import Importing
from motion.formats.options import NO_OPTIONS, ReadOptions, channel_names
from motion.formats.text import Content
from motion.recording import Recording

__all__ = [
    "ReadOptions",
    "channel_names",
    "import_file",
    "read_parts",
    "read_recording",
    "recording_from",
]


def import_file(path: Path, options: ReadOptions = NO_OPTIONS) -> Imported:
    return imported(Content.at(path), Importing(options, path.name))


def read_recording(path: Path, options: ReadOptions = NO_OPTIONS) -> Recording:
    """Reads a file of any supported format, in seconds and metres, or raises `InputError`."""
    return import_file(path, options).recording


def read_parts(path: Path, options: ReadOptions = NO_OPTIONS) -> Iterator[Recording]:
    """The same, in parts that follow one another, so that a long file need not fit in memory."""
    return imported_parts(Content.at(path), Importing(options, path.name))


def recording_from(
    content: bytes | Callable[[], io.RawIOBase],
    largest: int,
    options: ReadOptions = NO_OPTIONS,
    file_name: str = "",
) -> Recording:
    """`content` is the file's bytes, or opens it afresh each time."""
    importing = Importing(options, file_name)
    if isinstance(content, bytes):
        return imported(Content.of(content, largest), importing).recording
    return imported(Content(lambda: io.BufferedReader(content()), largest), importing).recording
