from django.urls import path

from assessment.consumers import ExampleConsumer, SessionConsumer
from assessment.views import caseload, exercising, home, office, reviewing
from assessment.watching import WatchConsumer

urlpatterns = [
    path("today/", home.today, name="today"),
    path("progress/", home.my_progress, name="progress"),
    path("exercises/<int:pk>/", exercising.exercise, name="exercise"),
    path("exercises/<int:pk>/example/", exercising.example, name="example"),
    path("exercises/<int:pk>/sessions/", exercising.start, name="start-session"),
    path("sessions/<uuid:pk>/summary/", exercising.summary, name="summary"),
    path("triage/", caseload.triage, name="triage"),
    path("triage/now/", caseload.exercising_now, name="exercising-now"),
    path("triage/<int:pk>/reopen/", caseload.reopen, name="reopen"),
    path("patients/", caseload.patient_list, name="patient-list"),
    path("patients/<int:pk>/", caseload.patient, name="patient"),
    path("patients/<int:pk>/dealt-with/", caseload.deal_with, name="deal-with"),
    path("clinic/", office.clinic, name="clinic"),
    path("clinic/patients/<int:pk>/", office.registration, name="registration"),
    path("clinic/patients/<int:pk>/export/", office.export, name="export"),
    path("clinic/patients/<int:pk>/erase/", office.erase, name="erase"),
    path("account/export/", office.export_own, name="export-own"),
    path("sessions/<uuid:pk>/", reviewing.review, name="review"),
    path("sessions/<uuid:pk>/watch/", reviewing.watch, name="watch"),
    path("sessions/<uuid:pk>/replay.json", reviewing.replay, name="replay"),
    path("sessions/<uuid:pk>/score/", reviewing.score_again, name="score-again"),
    path(
        "sessions/<uuid:pk>/reference/<int:number>/",
        reviewing.make_reference,
        name="make-reference",
    ),
]

socket_patterns = [
    path("ws/sessions/<uuid:pk>/", SessionConsumer.as_asgi()),
    path("ws/sessions/<uuid:pk>/watch/", WatchConsumer.as_asgi()),
    path("ws/examples/<int:pk>/", ExampleConsumer.as_asgi()),
]
