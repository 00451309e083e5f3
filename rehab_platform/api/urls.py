from django.urls import path
from drf_spectacular.views import SpectacularJSONAPIView
from rest_framework.routers import SimpleRouter

from rehab_platform.api import views

router = SimpleRouter()
router.register("patients", views.Patients, "api-patient")
router.register("prescriptions", views.Prescriptions, "api-prescription")
router.register("sessions", views.Sessions, "api-session")
router.register("results", views.Results, "api-result")
router.register("recordings", views.Recordings, "api-recording")

urlpatterns = [path("schema/", SpectacularJSONAPIView.as_view(), name="api-schema"), *router.urls]
