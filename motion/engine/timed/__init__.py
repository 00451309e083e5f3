"""Timed tests of standing up from a chair."""
