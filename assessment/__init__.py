"""Live coaching, scoring of stored sessions, and what therapists see of both."""
