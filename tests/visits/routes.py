from tests.audiences import ADMINS, PATIENT, PATIENTS, THERAPIST, THERAPISTS, each

ROUTES = {
    **each("get", ADMINS, "", "relay-check"),
    **each("get", THERAPISTS, "", "visits"),
    **each("get", THERAPIST, "patient", "patient-visits arrange-visit"),
    **each("post", THERAPIST, "patient", "call-now"),
    **each("get", PATIENT | THERAPIST, "visit", "call visit-calendar"),
    **each("get", THERAPIST, "visit", "move-visit"),
    **each("post", THERAPIST, "visit", "cancel-visit"),
    **each("post", PATIENT, "visit", "decline-visit"),
    **each("get", PATIENT, "prescription", "visit-exercise"),
}
SOCKETS = {
    "ws/visits/bell/": PATIENTS,
    "ws/visits/<int:pk>/": PATIENT | THERAPIST,
    "ws/visits/<int:visit>/sessions/<uuid:pk>/": PATIENT,
}
