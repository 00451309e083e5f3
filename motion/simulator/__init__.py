"""Performs any definition. It feeds demonstrations and tests, and proves no accuracy."""
