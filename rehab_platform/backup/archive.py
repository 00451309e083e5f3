"""The archive: a zip of `manifest.json` and one member for each table.

A table's member is a series of rows, each a MessagePack array after its length in four bytes.
"""

import contextlib
import hashlib
import lzma
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import IO, Any

import msgspec

from motion.errors import InputError

KIND = "rehab-platform backup"
FORMAT = 1
MANIFEST = "manifest.json"
_LARGEST_MANIFEST = 2**24
_LENGTH = struct.Struct(">I")
# What zipfile raises depends on the byte that is wrong.
_ZIP_ERRORS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, OSError, RuntimeError, ValueError, OverflowError),
)

Row = Sequence[Any]


class Table(msgspec.Struct):
    name: str
    columns: list[str]
    rows: int
    sha256: str
    # The highest id ever given out, so that an erased row's is not given again.
    last_id: int | None


class Heading(msgspec.Struct):
    """What every format keeps, so that a newer one is told from a damaged one."""

    kind: str
    format: int
    release: str


class Manifest(Heading):
    made_at: datetime
    database: str
    # The text of the demo's mark, and None for a real clinic.
    demo: str | None
    migrations: list[tuple[str, str]]
    tables: list[Table]


def _member(table: str) -> str:
    return f"tables/{table}.rows"


def write_table(
    archive: zipfile.ZipFile, name: str, rows: Iterable[Row], compress: bool
) -> tuple[int, str]:
    """Returns the number of rows and their checksum."""
    archive.compression = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    count, digest, encode = 0, hashlib.sha256(), msgspec.msgpack.Encoder().encode
    with archive.open(_member(name), "w", force_zip64=True) as member:
        for row in rows:
            packed = encode(row)
            for part in (_LENGTH.pack(len(packed)), packed):
                digest.update(part)
                member.write(part)
            count += 1
    return count, digest.hexdigest()


def write_manifest(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    text = msgspec.json.format(msgspec.json.encode(manifest))
    archive.writestr(MANIFEST, text, zipfile.ZIP_DEFLATED)


class Archive:
    """An open archive, every checksum of which has been verified."""

    def __init__(self, file: IO[bytes], path: Path) -> None:
        self.path = path
        self._zip = self._opened(file)
        self.manifest = self._manifest()
        for table in self.manifest.tables:
            self._verify(table)

    def rows(self, table: Table) -> Iterator[Row]:
        decode = msgspec.msgpack.Decoder(list).decode
        with self._reading(_member(table.name)) as member:
            while length := member.read(_LENGTH.size):
                yield decode(member.read(*_LENGTH.unpack(length)))

    def damaged(self, cause: str) -> InputError:
        return InputError(f"{self.path} is damaged: {cause}.")

    def _foreign(self) -> InputError:
        return InputError(f"{self.path} is not an archive made by `rehab backup`.")

    def _opened(self, file: IO[bytes]) -> zipfile.ZipFile:
        if not (start := file.read(4)):
            raise self.damaged("it is empty")
        try:
            return zipfile.ZipFile(file)
        except _ZIP_ERRORS as error:
            if start != b"PK\x03\x04":
                raise self._foreign() from error
            raise self.damaged("it is cut short, or its list of contents is broken") from error

    @contextlib.contextmanager
    def _reading(self, name: str) -> Iterator[IO[bytes]]:
        if name not in self._zip.namelist():
            raise self.damaged(f"{name} is missing")
        try:
            with self._zip.open(name) as member:
                yield member
        except _ZIP_ERRORS as error:
            raise self.damaged(f"{name} cannot be read ({error})") from error

    def _manifest(self) -> Manifest:
        if not any(name.startswith("tables/") or name == MANIFEST for name in self._zip.namelist()):
            raise self._foreign()
        with self._reading(MANIFEST) as member:
            text = member.read(_LARGEST_MANIFEST)
        try:
            heading = msgspec.json.decode(text, type=Heading)
        except msgspec.DecodeError as error:
            raise self._foreign() from error
        if heading.kind != KIND:
            raise self._foreign()
        if heading.format > FORMAT:
            raise InputError(
                f"{self.path} was made by a newer release ({heading.release}), in format "
                f"{heading.format}. Upgrade rehab-platform to restore it."
            )
        try:
            return msgspec.json.decode(text, type=Manifest)
        except msgspec.DecodeError as error:
            raise self.damaged(f"{MANIFEST} is wrong ({error})") from error

    def _verify(self, table: Table) -> None:
        digest = hashlib.sha256()
        with self._reading(_member(table.name)) as member:
            while block := member.read(2**20):
                digest.update(block)
        if digest.hexdigest() != table.sha256:
            raise self.damaged(f"{_member(table.name)} does not match its checksum")


@contextlib.contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    with file:
        if not file.seekable():
            raise InputError(f"{path} is a pipe, and an archive is read twice. Give a file.")
        yield Archive(file, path)
