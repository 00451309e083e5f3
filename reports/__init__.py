"""What leaves the clinic: the progress report, spreadsheets, FHIR bundles and TRC files."""
