"""Gathers the translations that a file gives of its own texts."""

from collections.abc import Iterable

from django.conf import settings

from questionnaires.definition import LONGEST_TEXT
from questionnaires.fhir.resources import Designation, Element


class Translations:
    def __init__(self) -> None:
        self.found: dict[str, dict[str, str]] = {}

    def add(
        self,
        text: str,
        element: Element | None,
        designations: Iterable[Designation] = (),
        prefix: str = "",
    ) -> None:
        pairs = [(one.language, one.value) for one in designations]
        for one in element.extensions("translation") if element else ():
            content = one.first("content")
            words = content.value_string or content.value_markdown
            pairs.append((one.first("lang").value_code, words))
        for tag, words in pairs:
            language = tag.lower().split("-")[0]
            if language in dict(settings.LANGUAGES) and 0 < len(words.strip()) <= LONGEST_TEXT:
                self.found.setdefault(language, {}).setdefault(text, f"{prefix} {words}".strip())
