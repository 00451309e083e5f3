from django.shortcuts import get_object_or_404

from patients.models import User
from projects.models import Picture


def get_picture(user: User, pk: int) -> Picture:
    pictures = Picture.objects.filter(project__clinic_id=user.clinic_id)
    return get_object_or_404(pictures.select_related("project"), pk=pk)
