"""Emails that remind a patient, at a time of their choosing."""
