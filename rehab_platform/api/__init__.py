"""The REST API. It checks input with the pages' forms, and changes things with their functions."""
