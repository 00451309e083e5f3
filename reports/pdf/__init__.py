"""The progress report as a PDF."""
