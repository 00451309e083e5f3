"""Who gets an answer at every route. A route with no line here fails the tests."""

from django.urls import reverse

PATIENT, THERAPIST, ADMIN = {"patient"}, {"therapist"}, {"admin"}
PATIENTS, ADMINS = {"patient", "other_patient"}, {"admin", "outside_admin"}
OUR_THERAPISTS = {"therapist", "colleague"}
THERAPISTS = OUR_THERAPISTS | {"outside_therapist"}
STAFF = THERAPISTS | ADMINS
EVERYONE = PATIENTS | STAFF
PUBLIC = EVERYONE | {"anonymous"}


def _each(method, allowed, arguments, names):
    return {name: (method, arguments.split(), allowed) for name in names.split()}


# In the arguments, a word names a row of `full_record`, and =text is itself.
ROUTES = {
    **_each("get", PUBLIC, "", "healthz api-schema first-start account_login account_inactive"),
    **_each("get", PUBLIC, "", "account_logout mfa_authenticate account_reset_password"),
    **_each("get", PUBLIC, "", "account_reset_password_done account_reset_password_from_key_done"),
    **_each("get", PUBLIC, "=1 =key", "account_reset_password_from_key"),
    **_each("get", PUBLIC, "invitation", "join"),
    **_each("get", EVERYONE, "", "home translations account account_change_password"),
    **_each("get", EVERYONE, "", "account_set_password account_reauthenticate mfa_reauthenticate"),
    **_each("get", EVERYONE, "", "mfa_index mfa_activate_totp mfa_deactivate_totp"),
    **_each("get", EVERYONE, "", "mfa_view_recovery_codes mfa_generate_recovery_codes"),
    **_each("get", EVERYONE, "", "mfa_download_recovery_codes"),
    **_each("get", STAFF, "", "idle tokens"),
    **_each("post", THERAPIST, "token", "revoke-token"),
    # Patients
    **_each("get", PATIENTS, "", "today progress learn consent health-check health-advice"),
    **_each("post", PATIENTS, "", "withdraw-consent export-own"),
    **_each("get", PATIENT, "own_prescription", "exercise"),
    **_each("post", PATIENT, "prescription", "start-session"),
    **_each("get", PATIENT, "session", "summary"),
    # Devices and files
    **_each("get", PUBLIC, "", "phone"),
    **_each("post", PUBLIC, "", "pair"),
    **_each("get", PATIENTS, "", "devices"),
    **_each("post", PATIENTS, "=phone", "add-device"),
    **_each("get", PATIENT, "own_prescription", "sensors"),
    **_each("get", PATIENT | THERAPIST, "own_prescription", "upload"),
    **_each("post", PATIENT | THERAPIST, "device", "remove-device"),
    # Patients and their therapists
    **_each("get", PATIENTS | THERAPISTS, "", "messages"),
    **_each("get", PATIENT | THERAPIST, "prescription", "example"),
    **_each("get", PATIENT | THERAPIST, "message", "voice"),
    **_each("get", PATIENT | THERAPIST, "material", "material"),
    **_each("get", PATIENT | THERAPIST, "material =video", "media"),
    # Therapists
    **_each("get", THERAPISTS, "", "triage exercising-now patient-list library record-exercise"),
    **_each("get", THERAPISTS, "", "programmes add-programme add-group add-guide"),
    **_each("get", THERAPISTS, "=squat", "library-exercise"),
    **_each("get", OUR_THERAPISTS, "own", "edit-exercise"),
    **_each("post", OUR_THERAPISTS, "own", "remove-exercise"),
    **_each("get", OUR_THERAPISTS, "group", "group choose-group-item"),
    **_each("get", OUR_THERAPISTS, "group =squat", "add-group-item"),
    **_each("get", THERAPIST, "patient", "patient precautions care notes checks conversation"),
    **_each("get", THERAPIST, "patient", "choose-programme"),
    **_each("get", THERAPIST, "patient template", "enrol"),
    **_each("post", THERAPIST, "patient", "deal-with"),
    **_each("post", THERAPIST, "closed", "reopen"),
    **_each("get", THERAPIST, "note", "correct-note"),
    **_each("post", THERAPIST, "precaution", "lift-precaution"),
    **_each("post", THERAPIST, "prescription", "clear-reference"),
    **_each("get", THERAPIST, "session", "review replay"),
    **_each("get", THERAPIST, "open_session", "watch"),
    **_each("post", THERAPIST, "session", "score-again"),
    **_each("post", THERAPIST, "session =1", "make-reference"),
    **_each("get", THERAPIST, "programme", "programme edit-programme copy-programme add-stage"),
    **_each("get", THERAPIST, "programme", "offer-precaution"),
    **_each("post", THERAPIST, "programme", "approve-programme end-programme drop-precaution"),
    **_each("get", THERAPIST, "stage", "edit-stage choose-stage-item include-group add-material"),
    **_each("get", THERAPIST, "stage =squat", "add-stage-item"),
    **_each("get", THERAPIST, "stage", "open-stage"),
    **_each("get", THERAPIST, "item", "edit-item"),
    **_each("get", THERAPIST, "material", "edit-material"),
    # Norms and flags
    **_each("get", THERAPISTS, "", "norms"),
    **_each("get", OUR_THERAPISTS, "slot", "norm norm-upload norm-volunteer"),
    **_each("get", THERAPIST, "own_slot", "norm-sessions"),
    **_each("post", THERAPIST, "own_slot", "train-norm use-norm score-with-norm norm-remove"),
    **_each("post", THERAPIST, "prescription", "prescription-norm"),
    **_each("get", THERAPIST, "session", "anomalies anomaly-charts"),
    **_each("post", THERAPIST, "session", "screen-again"),
    **_each("post", THERAPIST, "flag", "flag"),
    **_each("get", PATIENT | THERAPIST, "moment", "moment moment-replay"),
    # Taught models
    **_each("get", PATIENTS, "", "face-consent"),
    **_each("get", THERAPISTS, "", "models"),
    **_each("get", OUR_THERAPISTS, "fault_slot", "model"),
    **_each("post", OUR_THERAPISTS, "fault_slot", "own-fault"),
    **_each("post", THERAPIST, "pain_slot", "train-model use-model"),
    **_each("post", THERAPIST, "session", "label rate pain-mark"),
    **_each("post", THERAPIST, "session =pain", "session-model"),
    # Activities
    **_each("get", THERAPIST, "activity", "activity-weeks"),
    **_each("post", THERAPIST, "activity", "ask-to-calibrate"),
    # Citizen science
    **_each("get", ADMINS, "", "projects add-project"),
    **_each("get", ADMIN, "project", "project edit-project add-pictures project-csv project-coco"),
    **_each("post", ADMIN, "project", "open-project"),
    **_each("get", ADMIN, "picture", "picture"),
    **_each("post", ADMIN, "picture", "remove-picture"),
    **_each("get", PATIENTS, "", "my-labels"),
    **_each("get", PATIENTS, "project", "pictures-to-label"),
    **_each("get", PATIENTS, "picture", "picture-marks"),
    **_each("get", PATIENTS | ADMIN, "picture", "picture-display picture-thumbnail"),
    # Their therapists and the admin
    **_each("get", THERAPIST | ADMIN, "patient", "choose-exercise"),
    **_each("get", THERAPIST | ADMIN, "patient =squat", "prescribe"),
    **_each("get", THERAPIST | ADMIN, "prescription", "edit-prescription"),
    **_each("post", THERAPIST | ADMIN, "prescription", "pause-prescription end-prescription"),
    # Admins
    **_each(
        "get", ADMINS, "", "clinic add-patient import staff add-staff settings questions audit"
    ),
    **_each("get", ADMIN, "patient", "registration erase"),
    **_each("post", ADMIN, "patient", "export"),
    **_each("get", ADMIN, "person", "edit-person"),
    **_each("post", ADMIN, "person", "invite change-access"),
    **_each("get", ADMIN, "staff", "staff-member hand-over"),
    # The API, with a token of each person's own
    **_each("get", STAFF, "", "api-patient-list api-prescription-list"),
    **_each("get", THERAPISTS, "", "api-session-list api-result-list api-recording-list"),
    **_each("get", THERAPIST | ADMIN, "patient", "api-patient-detail"),
    **_each("get", THERAPIST | ADMIN, "prescription", "api-prescription-detail"),
    **_each("get", THERAPIST | ADMIN, "prescription", "api-prescription-history"),
    **_each("post", THERAPIST | ADMIN, "prescription", "api-prescription-pause"),
    **_each(
        "post", THERAPIST | ADMIN, "prescription", "api-prescription-resume api-prescription-end"
    ),
    **_each("get", THERAPIST, "session", "api-session-detail"),
    **_each("get", THERAPIST, "result", "api-result-detail"),
    **_each("get", THERAPIST, "recording", "api-recording-detail api-recording-csv"),
}
SOCKETS = {
    "ws/sessions/<uuid:pk>/": PATIENT,
    "ws/sessions/<uuid:pk>/watch/": THERAPIST,
    "ws/examples/<int:pk>/": PATIENT | THERAPIST,
    "ws/sessions/<uuid:pk>/lead/": PATIENT,
    # Signing in is not enough for these: they take a device's token.
    "ws/devices/": set(),
    "ws/devices/sessions/<uuid:pk>/": set(),
}
# Rows that belong to the clinic or to its staff, and to no patient.
SHARED = {
    "own",
    "group",
    "slot",
    "fault_slot",
    "staff",
    "token",
    "invitation",
    "project",
    "picture",
}


def address(name, record):
    rows = [word[1:] if word[0] == "=" else getattr(record, word) for word in ROUTES[name][1]]
    return reverse(name, args=[getattr(row, "pk", row) for row in rows])
