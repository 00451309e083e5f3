from django.urls import path

from exercises import views

urlpatterns = [
    path("patients/<int:pk>/prescribe/", views.choose_exercise, name="choose-exercise"),
    path("patients/<int:pk>/prescribe/<slug:slug>/", views.prescribe, name="prescribe"),
    path("prescriptions/<int:pk>/", views.edit, name="edit-prescription"),
    path("prescriptions/<int:pk>/end/", views.end, name="end-prescription"),
    path("prescriptions/<int:pk>/reference/clear/", views.clear_reference, name="clear-reference"),
]
