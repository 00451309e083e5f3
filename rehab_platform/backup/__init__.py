"""Backs a clinic up into one archive, and restores it on SQLite or PostgreSQL."""
