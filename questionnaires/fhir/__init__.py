"""FHIR R4: Questionnaires in, and QuestionnaireResponses out."""
