"""From a few performed repetitions to an exercise definition."""
