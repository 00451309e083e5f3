"""A file that is not Unicode does not say how its accents are coded, so the admin is asked."""

import contextlib
import re
import unicodedata

from django.utils.translation import gettext_lazy as _

from motion.formats.text import decoded

WESTERN = "cp1252"
CODE_PAGES = {
    WESTERN: _("Western European, from Windows"),
    "mac_roman": _("Western European, from a Mac"),
    "cp850": _("Western European, from DOS"),
    "cp1250": _("Central European"),
    "cp1257": _("Baltic"),
    "cp1254": _("Turkish"),
    "cp1251": _("Cyrillic"),
    "cp1253": _("Greek"),
    "cp1255": _("Hebrew"),
    "cp1256": _("Arabic"),
    "cp932": _("Japanese"),
    "gb18030": _("Simplified Chinese"),
    "cp950": _("Traditional Chinese"),
    "cp949": _("Korean"),
}


def readings(data: bytes) -> list[tuple[str, str, str]]:
    """Each code page that fits, its name, and some words as it reads them. Empty if Unicode."""
    if data.startswith(b"PK\x03\x04") or decoded(data, WESTERN) == decoded(data, "cp1251"):
        return []
    found: dict[tuple[str, ...], tuple[str, str, str]] = {}
    for code_page, name in CODE_PAGES.items():
        with contextlib.suppress(UnicodeDecodeError):
            parts = re.split(r'[\t\r\n ,;"]+', data.decode(code_page))
            words = tuple(dict.fromkeys(word for word in parts if not word.isascii()))
            found.setdefault(words, (code_page, str(name), ", ".join(words[:3])[:60]))
    likely = [one for words, one in found.items() if one[0] == WESTERN or all(map(_is_word, words))]
    return likely if len(likely) > 1 else list(found.values())


def _is_word(word: str) -> bool:
    """A wrong code page mixes alphabets within a word, or makes control characters."""
    names = (unicodedata.name(letter, "") for letter in word if letter.isalpha())
    return word.isprintable() and len({name.startswith("LATIN") for name in names}) < 2
