from django.urls import path

from assessment.consumers import ExampleConsumer, SessionConsumer
from assessment.views import caseload, exercising, reviewing

urlpatterns = [
    path("today/", exercising.today, name="today"),
    path("exercises/<int:pk>/", exercising.exercise, name="exercise"),
    path("exercises/<int:pk>/example/", exercising.example, name="example"),
    path("exercises/<int:pk>/sessions/", exercising.start, name="start-session"),
    path("sessions/<uuid:pk>/summary/", exercising.summary, name="summary"),
    path("patients/", caseload.patient_list, name="patient-list"),
    path("patients/<int:pk>/", caseload.patient, name="patient"),
    path("clinic/", caseload.clinic, name="clinic"),
    path("sessions/<uuid:pk>/", reviewing.review, name="review"),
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
    path("ws/examples/<int:pk>/", ExampleConsumer.as_asgi()),
]
