"""Trains the lifting network, on simulated movement alone. docs/webcam.md has the command."""
