"""The bodies and skin tones that a patient can choose among."""

# Each has a file in `bodies/`.
BODIES = ("older-woman", "older-man", "middle-woman", "middle-man", "young-woman", "young-man")
DEFAULT_BODY = "older-woman"

SKINS = {
    "light": "#f3d0b9",
    "fair": "#e6b795",
    "medium": "#cd9a72",
    "brown": "#a26e4b",
    "dark": "#704a34",
}
DEFAULT_SKIN = "fair"

# The working part is mixed with this colour, by this share. No garment is near it.
MARK = "#ffab1f"
MARK_SHARE = 0.6
