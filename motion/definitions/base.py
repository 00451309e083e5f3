"""What the schemas of definitions and movements share."""

from typing import Annotated

from msgspec import Meta, Struct

from motion.recording import Side as Side

Positive = Annotated[float, Meta(gt=0)]


class Data(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Immutable, checked when read, and stored as JSON."""
