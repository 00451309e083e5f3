"""The static files that a device must keep, each with a version."""

import hashlib
from functools import lru_cache
from pathlib import Path

from django.conf import settings

_FOR_PAGES = ("logo.svg", "dist/*.js", "dist/*.css", "dist/*.woff2", "dist/icons.svg")
_FOR_CAMERA = ("dist/pose/*.js", "dist/pose/*.wasm", "dist/pose/*.tflite")


def page_files() -> dict[str, str]:
    return _versions(_FOR_PAGES)


def camera_files() -> dict[str, str]:
    return _versions(_FOR_CAMERA)


def _versions(patterns: tuple[str, ...]) -> dict[str, str]:
    root = Path(settings.STATICFILES_DIRS[0])
    found = (path for pattern in patterns for path in sorted(root.glob(pattern)))
    return {
        settings.STATIC_URL + path.relative_to(root).as_posix(): _hash(path, path.stat().st_mtime)
        for path in found
    }


@lru_cache(maxsize=1024)
def _hash(path: Path, changed_at: float) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12]
