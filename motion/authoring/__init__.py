"""Exercise authoring: derives a definition from a few recorded repetitions or holds."""
