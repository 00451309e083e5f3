"""The report's font, and users' text made safe for it."""

import re
import unicodedata
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

import matplotlib
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
# The font has Hebrew and Arabic letters, but they would come out backwards and unjoined.
_RIGHT_TO_LEFT = ("R", "AL")
_INVISIBLE = re.compile("[\ufe00-\ufe0f]")


@cache
def load_fonts() -> frozenset[str]:
    """Registers matplotlib's copies of them, and returns the characters that both can print."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    fonts = [TTFont(name, folder / f"{name}.ttf") for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    pdfmetrics.registerFontFamily(REGULAR, REGULAR, BOLD, REGULAR, BOLD)
    shared = set.intersection(*(set(font.face.charToGlyph) for font in fonts))
    characters = (chr(code) for code in shared if code <= 0xFFFF)
    return frozenset(c for c in characters if unicodedata.bidirectional(c) not in _RIGHT_TO_LEFT)


def unprintable_in(text: str) -> list[str]:
    known = load_fonts()
    return list(dict.fromkeys(c for c in _tidied(text) if c != "\n" and c not in known))


def printable(text: str) -> str:
    """A character that cannot be printed is given by its number, so that none vanishes."""
    known = load_fonts()
    return "".join(c if c == "\n" or c in known else f"[U+{ord(c):04X}]" for c in _tidied(text))


def marked_up(text: str) -> str:
    """For a paragraph, which would otherwise obey any tags in it."""
    return escape(printable(text)).replace("\n", "<br/>")


def _tidied(text: str) -> str:
    """With accents composed, one kind of line end, and nothing that has no shape of its own."""
    lines = _INVISIBLE.sub("", unicodedata.normalize("NFC", text)).splitlines()
    spaced = (re.sub(r"[^\S\u00a0]", " ", line) for line in lines)
    shaped = ((c for c in line if unicodedata.category(c) not in ("Cc", "Cf")) for line in spaced)
    return "\n".join(map("".join, shaped))
