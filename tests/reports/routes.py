from tests.audiences import PATIENTS, THERAPIST, THERAPISTS, each

ROUTES = {
    **each("get", THERAPIST, "patient", "report"),
    **each("get", THERAPISTS, "", "export-caseload"),
    **each("post", PATIENTS, "", "export-own-fhir"),
    **each("get", THERAPIST, "session", "export-skeleton export-repetitions"),
}
