"""One patient as a FHIR R4 bundle."""
