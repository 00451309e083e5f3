"""Scored questionnaires: building, importing, scheduling and answering them."""
