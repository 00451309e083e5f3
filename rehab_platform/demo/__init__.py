"""A clinic of simulated people, scored by the real engine."""
