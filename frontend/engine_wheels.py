"""Fetches the libraries that the engine needs in a browser. The build hook runs it."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).parent / "node_modules/.cache/engine-wheels"
# Python's version and the platform go with the version of `pyodide` in package.json.
_PYODIDE = ("3.14", "pyemscripten_2026_0_wasm32")
WHEELS = {
    "numpy==2.6.0": (_PYODIDE, "25d2d483a1f15de63ea4a840f2ba0995bcf6e752a51394d67d3460632022a7fc"),
    "msgspec==0.23.0": (
        _PYODIDE,
        "1836f50ad87e7c56600b648a1b75c3bbcce62835cb1f489435fc5fee8d068831",
    ),
    # Only its pure Python filter is used, so any one wheel will do.
    "vqf==2.1.2": (
        ("3.11", "manylinux_2_28_x86_64"),
        "14a879788c5d0604b4cc70e5515fa6802c0a7ebb6436976991a29ff014ad16ae",
    ),
}


def _held() -> dict[str, Path]:
    return {hashlib.sha256(path.read_bytes()).hexdigest(): path for path in FOLDER.glob("*.whl")}


def fetch() -> None:
    """Through pip, so that a mirror or a proxy that was set up for the install applies."""
    # The constraints pin the server's NumPy, which has no build for Pyodide.
    environment = os.environ | {"PIP_CONSTRAINT": os.devnull}
    for requirement, ((python, platform), digest) in WHEELS.items():
        if digest in _held():
            continue
        options = ["--quiet", "--no-deps", "--only-binary=:all:", "--dest", str(FOLDER)]
        target = ["--python-version", python, "--platform", platform]
        command = [sys.executable, "-m", "pip", "download", *options, *target, requirement]
        subprocess.run(command, check=True, env=environment)  # noqa: S603
        if digest not in _held():
            raise RuntimeError(f"The wheel of {requirement} does not have the expected SHA-256.")
    wanted = {digest for _, digest in WHEELS.values()}
    for digest, path in _held().items():
        if digest not in wanted:
            path.unlink()


if __name__ == "__main__":
    fetch()
