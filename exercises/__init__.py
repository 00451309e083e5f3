"""Prescriptions, references and sessions."""
