"""A large simulated clinic, made in seconds: a few sessions are scored, and the rest copy them."""
