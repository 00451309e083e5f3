"""The one place where a file's bytes become text."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import dropwhile, islice
from pathlib import Path
from typing import Self

import chardet

from motion.errors import InputError

# About five hours of a 25-joint skeleton with confidences at 30 Hz.
LARGEST_BYTES = 500_000_000
HEADER_WITHIN_LINES = 50
LONGEST_LINE = 1_000_000
_BLOCK_BYTES = 2**17

WINDOWS_1252 = "cp1252"
# A few accented words cannot tell one code page from another, so only the commonest is a candidate.
_ENCODINGS = (
    "ascii",
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    WINDOWS_1252,
)
ZIP = b"PK\x03\x04"
XLS = "an old Excel workbook"
_DOS_END = "\x1a"
_BINARY = "a binary file, not text"
_OTHER_KINDS = {
    ZIP: "a zip archive or an Excel workbook",
    b"\xd0\xcf\x11\xe0": XLS,
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"MATLAB": "a MATLAB file",
    b"\x1a\x45\xdf\xa3": "a video",
}


class NotTextError(InputError):
    def __init__(self, kind: str) -> None:
        super().__init__(f"This is {kind}. Expected a CSV file.")
        self.kind = kind


class Content:
    """A file's bytes. Each pass opens it again, so none holds more than a block.

    `largest` is in bytes, after any gzip is undone.
    """

    def __init__(self, open_: Callable[[], io.BufferedReader], largest: int) -> None:
        self.open, self.largest = open_, largest

    @classmethod
    def at(cls, path: Path) -> Self:
        try:
            check_size(path.stat().st_size, LARGEST_BYTES)
            if path.is_file():
                return cls(lambda: path.open("rb"), LARGEST_BYTES)
            # A pipe can be read only once.
            with path.open("rb") as pipe:
                return cls.of(pipe.read(LARGEST_BYTES + 1), LARGEST_BYTES)
        except OSError as error:
            raise _unreadable(error) from error

    @classmethod
    def of(cls, content: bytes, largest: int = LARGEST_BYTES) -> Self:
        return cls(lambda: io.BufferedReader(io.BytesIO(content)), largest)

    def start(self) -> bytes:
        """Enough to tell what kind of file it is."""
        return next(self._chunks(), b"")

    def whole(self) -> bytes:
        return b"".join(self._chunks())

    def _chunks(self) -> Iterator[bytes]:
        try:
            with self.open() as file:
                source = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
                size = 0
                for chunk in iter(partial(source.read, _BLOCK_BYTES), b""):
                    check_size(size := size + len(chunk), self.largest)
                    yield chunk
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError("The gzip archive is truncated or damaged.") from error
        except OSError as error:
            raise _unreadable(error) from error


class Text(Content):
    def __init__(self, open_: Callable[[], io.BufferedReader], largest: int) -> None:
        super().__init__(open_, largest)
        chunks = self._chunks()
        # Plain ASCII says nothing of the encoding, so the sample goes on to the first accent.
        sample = next(chunks, b"")
        later = dropwhile(bytes.isascii, chunks) if sample.isascii() else chunks
        sample += b"".join(islice(later, 2))
        for _ in chunks:
            pass  # A file that is too large or cut short is refused before any work is done.
        self._encoding = _checked_encoding(sample)
        if not any(map(str.strip, self.blocks())):
            raise InputError("The file is empty.")

    def blocks(self) -> Iterator[str]:
        """Runs of whole lines that end in a line feed. Only one past `LONGEST_LINE` is cut."""
        rest = ""
        for piece in _decoded(self._chunks(), self._encoding):
            rest += piece
            # The line feed that belongs to a last carriage return may be in the next piece.
            lines = rest if len(rest) > LONGEST_LINE else rest.rstrip("\r")
            end = max(lines.rfind("\n"), lines.rfind("\r")) + 1
            if end := end or (len(rest) if len(rest) > LONGEST_LINE else 0):
                yield _with_line_feeds(rest[:end])
                rest = rest[end:]
        yield _with_line_feeds(rest.rstrip(_DOS_END))


def _unreadable(error: OSError) -> InputError:
    return InputError(f"It cannot be opened: {error.strerror}.")


def _with_line_feeds(text: str) -> str:
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def check_size(size: int, largest: int) -> None:
    if size > largest:
        raise InputError(f"It holds more than the limit of {largest // 10**6} MB. Split it.")


def encoding_of(data: bytes) -> str | None:
    """Python's name for it, or None if this is not text."""
    return chardet.detect(
        data.removesuffix(_DOS_END.encode()),
        include_encodings=_ENCODINGS,
        max_bytes=len(data) + 1,
        compat_names=False,
        prefer_superset=False,
    )["encoding"]


def decoded(data: bytes, encoding: str | None = None) -> str:
    """`encoding` is for when the user has chosen one."""
    return "".join(_decoded([data], _checked_encoding(data, encoding))).rstrip(_DOS_END)


def _checked_encoding(start: bytes, chosen: str | None = None) -> str:
    for signature, kind in _OTHER_KINDS.items():
        if start.startswith(signature):
            raise NotTextError(kind)
    if start[:1] == b"\0" and start[4:8] == b"ftyp":
        raise NotTextError("a video")
    if not (encoding := chosen or encoding_of(start)):
        raise NotTextError(_BINARY)
    return encoding


def _decoded(chunks: Iterable[bytes], encoding: str) -> Iterator[str]:
    # Another code page's title must not cost a recording its numbers.
    errors = "replace" if encoding == WINDOWS_1252 else "strict"
    try:
        for piece in codecs.iterdecode(chunks, encoding, errors):
            if "\0" in piece:
                raise NotTextError(_BINARY)
            yield piece
    except UnicodeError as error:
        raise InputError(f"The file is truncated or damaged ({encoding} text).") from error
