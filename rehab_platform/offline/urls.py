"""URL routes for exercising with no connection."""

from django.urls import path

from exercises.models import Origin
from rehab_platform.offline import views

urlpatterns = [
    path("offline/plan/", views.plan, name="offline-plan"),
    path("offline/work/", views.receive, name="offline-work"),
    path("offline/today/", views.today, name="kept-today"),
    path(
        "offline/exercises/<int:pk>/",
        views.exercise,
        {"origin": Origin.CAMERA},
        name="kept-exercise",
    ),
    path(
        "offline/exercises/<int:pk>/without-camera/",
        views.exercise,
        {"origin": Origin.REPORTED},
        name="kept-guide",
    ),
]
