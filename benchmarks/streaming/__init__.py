"""Many simulated patients exercising at once, against real servers."""
