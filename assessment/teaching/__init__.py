"""Models that a clinic teaches: of faults, of ratings and of a patient's face in pain."""
