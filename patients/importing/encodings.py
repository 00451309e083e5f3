"""A file that is not Unicode does not say how its accents are coded, so the admin is asked."""

import contextlib
import re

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
    """Each code page that fits, with its name and some words as it reads them. None if Unicode."""
    if data.startswith(b"PK\x03\x04") or decoded(data, WESTERN) == decoded(data, "cp1251"):
        return []
    found = []
    for code_page, name in CODE_PAGES.items():
        with contextlib.suppress(UnicodeDecodeError):
            words = [
                w for w in re.split(r'[\t\r\n ,;"]+', data.decode(code_page)) if not w.isascii()
            ]
            found.append((code_page, str(name), ", ".join(list(dict.fromkeys(words))[:3])[:60]))
    return found
