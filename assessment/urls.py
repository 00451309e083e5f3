"""URL routes for sessions, reviews, uploads and progress."""

from django.urls import path

from assessment.live.companion_device import device_frames
from assessment.live.device_coached import PageConsumer
from assessment.live.device_control import LeadConsumer
from assessment.live.device_status import OrderConsumer
from assessment.live.watching import WatchConsumer
from assessment.views import (
    caring,
    clinic_admin,
    file_jobs,
    progress,
    proposals,
    review,
    rounds,
    sessions,
    summary,
    today,
    uploads,
)

urlpatterns = [
    path("today/", today.today, name="today"),
    path("today/next/", rounds.next_exercise, name="next-exercise"),
    path("today/settled/", rounds.pain_settled, name="pain-settled"),
    path("progress/", progress.my_progress, name="progress"),
    path("exercises/<int:pk>/", sessions.exercise, name="exercise"),
    path("exercises/<int:pk>/sessions/", sessions.start, name="start-session"),
    path("exercises/<int:pk>/sensors/", sessions.sensors, name="sensors"),
    path("exercises/<int:pk>/upload/", uploads.upload, name="upload"),
    path("sessions/<uuid:pk>/summary/", summary.summary, name="summary"),
    path("caring/", caring.caring, name="caring"),
    path("caring/<int:pk>/", caring.patients_day, name="carer-day"),
    path("caring/exercises/<int:pk>/", caring.exercise, name="carer-exercise"),
    path("clinic/", clinic_admin.clinic, name="clinic"),
    path("clinic/patients/<int:pk>/", clinic_admin.registration, name="registration"),
    path("files/<uuid:pk>/", file_jobs.follow, name="file-job"),
    path("files/<uuid:pk>/download/", file_jobs.download, name="download-export"),
    path("library/own/<int:pk>/replay/", proposals.replay, name="proposal-replay"),
    path("sessions/<uuid:pk>/", review.review, name="review"),
    path("sessions/<uuid:pk>/score/", review.score_again, name="score-again"),
]

socket_patterns = [
    path("ws/sessions/<uuid:pk>/", PageConsumer.as_asgi()),
    path("ws/sessions/<uuid:pk>/watch/", WatchConsumer.as_asgi()),
    path("ws/sessions/<uuid:pk>/lead/", LeadConsumer.as_asgi()),
    path("ws/devices/", OrderConsumer.as_asgi()),
    path("ws/devices/sessions/<uuid:pk>/", device_frames),  # type: ignore[arg-type]
]
