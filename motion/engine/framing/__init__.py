"""Camera framing advice, such as "step back", and a worn sensor's calibration prompts."""

from motion.engine.framing.advice import ADVICE, OUT_OF_POSITION, Advice, patience_s
from motion.engine.framing.adviser import Framing

__all__ = ["ADVICE", "OUT_OF_POSITION", "Advice", "Framing", "patience_s"]
