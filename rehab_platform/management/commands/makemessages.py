"""Django's `makemessages`, which also finds the texts in exercise definitions."""

from pathlib import Path
from typing import Any

from django.core.management.commands import makemessages

from motion.definitions import LIBRARY, library


class Command(makemessages.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        texts = sorted({text for definition in library().values() for text in definition.texts()})
        marked = Path(LIBRARY, "texts.py")
        marked.write_text("".join(f"gettext({text!r})\n" for text in texts), encoding="utf-8")
        options["ignore_patterns"] += ["node_modules", "static", "tests"]
        try:
            super().handle(*args, **options)
        finally:
            marked.unlink()
