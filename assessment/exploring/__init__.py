"""The citizen-science activity: starting it, guiding it, and what the therapist sees of it."""
