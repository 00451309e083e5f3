"""Packs the engine's Python as bytecode. It runs in Pyodide, whose Python must read the result.

Compiling at each start would take several times as long as the rest of starting.
"""

import importlib.util
import io
import marshal
import re
import sys
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from motion.device.version import ROOT, engine_version, shipped

Files = Iterable[tuple[str, bytes]]

_UNUSED_STANDARD = re.compile(
    r"(_pyrepl|email|http|xml|xmlrpc|multiprocessing|unittest|wsgiref|sqlite3|dbm)/"
    r"|encodings/(cp(?!437)|mac|iso|euc|gb|big5|shift|koi)"
    r"|(pdb|pydoc|doctest|pickletools|mailbox|imaplib|smtplib|ftplib|_pydecimal)\.py"
)
_USED = re.compile(r"(numpy|msgspec)/.*\.(py|so)$|vqf/pyvqf\.py$")
_UNUSED = re.compile(
    r"numpy/(f2py|fft|random|testing|_pyinstaller|polynomial)/|.*/tests/|.*/conftest"
    r"|.*/(_(?!multiarray)\w+_tests|lapack_lite)\."
)
# A header that says "unchecked", since there is no source to check against.
_HEADER = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)


def _archive(files: Files) -> bytes:
    """Uncompressed, so that it is inflated once, on downloading, and not at each start."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive, warnings.catch_warnings(action="ignore"):
        for name, content in files:
            if name.endswith(".py"):
                code = compile(content, name, "exec", dont_inherit=True)
                archive.writestr(zipfile.ZipInfo(f"{name}c"), _HEADER + marshal.dumps(code))
            else:
                archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


def _members(*paths: Path) -> Iterator[tuple[str, bytes]]:
    for path in paths:
        with zipfile.ZipFile(path) as archive:
            yield from ((name, archive.read(name)) for name in archive.namelist())


def pack_libraries(wheels: str, out: str) -> None:
    standard = _members(next(Path(one) for one in sys.path if one.endswith(".zip")))
    kept = (one for one in standard if not _UNUSED_STANDARD.match(one[0]))
    Path(out, "python_stdlib.zip").write_bytes(_archive(kept))
    members = list(_members(*sorted(Path(wheels).glob("*.whl"))))
    used = (one for one in members if _USED.match(one[0]) and not _UNUSED.match(one[0]))
    Path(out, "libraries.zip").write_bytes(_archive(used))
    notices = [f"{name}\n\n{text.decode()}" for name, text in members if "info/licenses/" in name]
    # These come with no text of their licence.
    unwritten = sorted(Path(__file__).with_name("licences").iterdir())
    notices += [f"{one.stem}\n\n{one.read_text('utf-8')}" for one in unwritten]
    Path(out, "licences.txt").write_text("\n\n".join(notices))


def pack_motion(out: str) -> str:
    """Returns the engine's version."""
    files = [(f"motion/{name}", (ROOT / name).read_bytes()) for name in shipped()]
    Path(out, "motion.zip").write_bytes(_archive(files))
    return engine_version()
