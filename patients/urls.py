from django.urls import path

from patients import views

urlpatterns = [
    path("patients/<int:pk>/precautions/", views.precautions, name="precautions"),
    path("precautions/<int:pk>/lift/", views.lift, name="lift-precaution"),
]
