"""Django's `makemessages`, which also finds the texts in definitions and built-in programmes."""

from pathlib import Path
from typing import Any

from django.core.management.commands import makemessages

from exercises import built_in
from motion.definitions import LIBRARY, library


class Command(makemessages.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        defined = (text for definition in library().values() for text in definition.texts())
        texts = sorted({*defined, *built_in.texts()})
        marked = Path(LIBRARY, "texts.py")
        marked.write_text("".join(f"gettext({text!r})\n" for text in texts), encoding="utf-8")
        options["ignore_patterns"] += ["node_modules", "static", "tests"]
        try:
            super().handle(*args, **options)
        finally:
            marked.unlink()
