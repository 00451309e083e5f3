"""Lifts a webcam's picture of the joints to a skeleton, with a small learned network.

A pose tracker finds joints in the picture well, and guesses their depth badly. The network knows
how bodies are proportioned, how they bend and stand, and how this tracker errs.
"""
