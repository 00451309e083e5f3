"""The bodies and skin tones that a patient can choose among."""

# Each has a file in `bodies/`.
BODIES = ("older-woman", "older-man", "middle-woman", "middle-man", "young-woman", "young-man")
DEFAULT_BODY = "older-woman"

SKINS = {
    "light": "#ebc3ab",
    "fair": "#e0b396",
    "medium": "#c79875",
    "brown": "#a47455",
    "dark": "#7a543e",
}
DEFAULT_SKIN = "fair"

# Shoes that are painted all in this colour pass for socks.
SOCK = "#e9e4da"

# The working part is mixed with this colour, by this share. An orange would look like bare skin.
MARK = "#f2de00"
MARK_SHARE = 0.85
