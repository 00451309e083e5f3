"""URL routes for visits."""

from django.urls import path

from visits.call_exercise import CallSessionConsumer
from visits.ringing import BellConsumer
from visits.signalling import CallConsumer
from visits.views import call, relay_check, scheduling

urlpatterns = [
    path("visits/", scheduling.visit_list, name="visits"),
    path("patients/<int:pk>/visits/", scheduling.visit_list, name="patient-visits"),
    path("patients/<int:pk>/visits/new/", scheduling.arrange, name="arrange-visit"),
    path("patients/<int:pk>/visits/now/", call.call_now, name="call-now"),
    path("visits/<int:pk>/", call.call, name="call"),
    path("visits/<int:pk>/move/", scheduling.move, name="move-visit"),
    path("visits/<int:pk>/cancel/", scheduling.cancel, name="cancel-visit"),
    path("visits/<int:pk>/decline/", call.decline, name="decline-visit"),
    path("visits/<int:pk>/visit.ics", scheduling.calendar, name="visit-calendar"),
    path("visits/exercises/<int:pk>/", call.readiness, name="visit-exercise"),
    path("clinic/settings/visits/", relay_check.relay_check, name="relay-check"),
]
socket_patterns = [
    path("ws/visits/bell/", BellConsumer.as_asgi()),
    path("ws/visits/<int:pk>/", CallConsumer.as_asgi()),
    path("ws/visits/<int:visit>/sessions/<uuid:pk>/", CallSessionConsumer.as_asgi()),
]
