from django.urls import path

from reports import views

urlpatterns = [
    path("patients/<int:pk>/report/", views.report, name="report"),
    path("patients/export/", views.caseload, name="export-caseload"),
    path("account/fhir/", views.own_bundle, name="export-own-fhir"),
    path("sessions/<uuid:pk>/skeleton.trc", views.skeleton, name="export-skeleton"),
    path("sessions/<uuid:pk>/repetitions.csv", views.repetitions, name="export-repetitions"),
]
