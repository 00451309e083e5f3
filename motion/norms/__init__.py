"""Learns what is normal in a repetitive exercise, and finds where a recording departs from it."""
