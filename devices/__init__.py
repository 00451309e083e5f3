"""Stream ingest and stored recordings."""
