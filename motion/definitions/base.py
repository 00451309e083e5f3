"""What the schemas of definitions and movements share."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

Side = Literal["left", "right"]
Positive = Annotated[float, Meta(gt=0)]


class Data(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Immutable, checked when read, and stored as JSON."""
