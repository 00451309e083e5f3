"""Clinics, people, roles, precautions and the audit trail."""
