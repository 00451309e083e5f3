"""How often the exercise page tracks, with no graphics card."""
