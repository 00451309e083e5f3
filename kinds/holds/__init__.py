"""Holds, stretches and balances: positions that the coach times."""
