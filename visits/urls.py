from django.urls import path

from visits.calling import CallConsumer
from visits.exercising import CallSessionConsumer
from visits.ringing import BellConsumer
from visits.views import arranging, calling

urlpatterns = [
    path("visits/", arranging.visit_list, name="visits"),
    path("patients/<int:pk>/visits/", arranging.visit_list, name="patient-visits"),
    path("patients/<int:pk>/visits/new/", arranging.arrange, name="arrange-visit"),
    path("patients/<int:pk>/visits/now/", calling.call_now, name="call-now"),
    path("visits/<int:pk>/", calling.call, name="call"),
    path("visits/<int:pk>/move/", arranging.move, name="move-visit"),
    path("visits/<int:pk>/cancel/", arranging.cancel, name="cancel-visit"),
    path("visits/<int:pk>/decline/", calling.decline, name="decline-visit"),
    path("visits/<int:pk>/visit.ics", arranging.calendar, name="visit-calendar"),
    path("visits/exercises/<int:pk>/", calling.readiness, name="visit-exercise"),
]
socket_patterns = [
    path("ws/visits/bell/", BellConsumer.as_asgi()),
    path("ws/visits/<int:pk>/", CallConsumer.as_asgi()),
    path("ws/visits/<int:visit>/sessions/<uuid:pk>/", CallSessionConsumer.as_asgi()),
]
