"""Trains the lifting network, on simulated movement alone. docs/methods.md has the command."""
