"""Detects a file's format from its content."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import NamedTuple, Protocol

from motion.errors import InputError
from motion.formats import (
    archive,
    blazepose,
    c3d_file,
    json_frames,
    kinect_table,
    kinectron,
    named_joints,
    opensignals,
    recording_csv,
    trc,
    unity,
)
from motion.formats.exports.catalogue import SENSOR_APPS
from motion.formats.exports.joining import joined, several_recordings
from motion.formats.exports.reader import READERS, warn_if_no_angle
from motion.formats.importing import Importing
from motion.formats.table import Document
from motion.formats.text import XLS, ZIP, Content, NotTextError, Text
from motion.recording import Recording, Stream


class Format(Protocol):
    def recognises(self, document: Document) -> bool: ...

    def read(self, document: Document, importing: Importing) -> Stream: ...


class Imported(NamedTuple):
    format: str
    recording: Recording


# Those with a signature come before those that only have a shape.
FORMATS: dict[str, Format] = {
    "Kinectron JSON": kinectron,
    "BlazePose JSON": blazepose,
    "OpenSignals text": opensignals,
    "TRC markers": trc,
    "Kinect named-joint log": named_joints,
    "Unity headset log": unity,
    **READERS,
    "Kinect table": kinect_table,
    "recording CSV": recording_csv,
}
ACCEPTED = (
    "Accepted are a recording CSV (with a t_s column), a Kinect table or named-joint log, "
    "Kinectron or BlazePose JSON, TRC or C3D markers, a Unity headset log, and the exports of "
    "Vicon, Xsens DOT, Sensor Logger, phyphox, OpenBCI and OpenSignals."
)


def imported(content: Content, importing: Importing) -> Imported:
    name, tables = _tables_in(content, importing)
    return Imported(name, Recording.joined(list(importing.finished_parts(tables))))


def imported_parts(content: Content, importing: Importing) -> Iterator[Recording]:
    return importing.finished_parts(_tables_in(content, importing)[1])


def _tables_in(content: Content, importing: Importing) -> tuple[str, Iterable[Stream]]:
    """Only a recording CSV is read a little at a time. The others' clocks are judged whole."""
    start = content.start()
    if c3d_file.recognises(start):
        return c3d_file.NAME, [c3d_file.read(content.whole(), importing)]
    if start.startswith(ZIP):
        return _packed_tables(content, importing)
    return _read(*_recognised(content), importing)


def _read(name: str, document: Document, importing: Importing) -> tuple[str, Iterable[Stream]]:
    if FORMATS[name] is recording_csv:
        return name, recording_csv.parts(document, importing)
    return name, [FORMATS[name].read(document, importing)]


def _packed_tables(content: Content, importing: Importing) -> tuple[str, Iterable[Stream]]:
    """One recording of any format, or else an app's table for each sensor."""
    found: dict[str, tuple[str, Document]] = {}
    for path, text in archive.tables_in(content.whole(), content.largest).items():
        with _named(path):
            if known := _format_of(document := Document(Text.of(text, content.largest))):
                found[path] = known, document
    if not found:
        raise InputError(f"This zip archive or Excel workbook holds no recording. {ACCEPTED}")
    if len(found) == 1:
        ((path, (name, document)),) = found.items()
        # A lone worksheet may be called only Sheet1.
        importing.file_name = f"{PurePosixPath(path).name} {importing.file_name}"
        with _named(path):
            return _read(name, document, importing)
    if any(name not in SENSOR_APPS for name, _ in found.values()):
        raise several_recordings(list(found))
    tables = {}
    for path, (name, document) in found.items():
        importing.file_name = PurePosixPath(path).name
        with _named(path):
            tables[path] = READERS[name].read_alone(document, importing)
    warn_if_no_angle(table := joined(tables), importing)
    return name, [table]


@contextmanager
def _named(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        # The same error, since a caller may go by its class.
        error.args = (f"{path[:80]}: {error}",)
        raise


def _format_of(document: Document) -> str | None:
    if json_frames.shows(document.head, '"seconds_elapsed"'):
        raise InputError("This is Sensor Logger's JSON. Export the recording as zipped CSV.")
    return next((name for name, one in FORMATS.items() if one.recognises(document)), None)


def _recognised(content: Content) -> tuple[str, Document]:
    try:
        document = Document(Text(content.open, content.largest))
        if name := _format_of(document):
            return name, document
        # Damage or a limit can be why it was not recognised, and is the more useful thing to say.
        if json_frames.is_json(document.head):
            json_frames.decoded_values(document.whole())
        else:
            document.ending()
    except NotTextError as error:
        advice = "Export it as CSV, or save it as XLSX." if error.kind == XLS else ACCEPTED
        raise InputError(f"This is {error.kind}. {advice}") from error
    raise InputError(f"Its format is not recognised. {ACCEPTED}")
