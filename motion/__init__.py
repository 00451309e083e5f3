"""Movement science: recordings, angles, repetitions and verdicts. Never imports Django."""
