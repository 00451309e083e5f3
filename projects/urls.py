from django.urls import path

from projects.views import labelling

urlpatterns = [
    path("projects/<int:pk>/to-label/", labelling.pictures, name="pictures-to-label"),
    path("pictures/<int:pk>/marks/", labelling.marks, name="picture-marks"),
    *(
        path(f"pictures/<int:pk>/{size}.jpg", labelling.jpeg, {"size": size}, f"picture-{size}")
        for size in ("display", "thumbnail")
    ),
]
