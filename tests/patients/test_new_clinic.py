"""A clinic that still lacks something tells its admin what."""

from django.urls import reverse

from patients.models import User


def test_what_needs_another_therapist_leads_to_adding_one(people, as_admin):
    User.objects.filter(pk=people.colleague.pk).update(is_active=False)
    assert as_admin.get(reverse("hand-over", args=[people.therapist.pk])).url == reverse(
        "add-staff"
    )
    User.objects.filter(pk=people.therapist.pk).update(is_active=False)
    assert as_admin.get(reverse("import")).url == reverse("add-staff")


def test_an_invitation_says_when_no_other_device_can_open_it(people, as_admin, settings):
    invite = reverse("invite", args=[people.colleague.pk])
    settings.PUBLIC_HOSTS = []
    assert "only on this computer" in as_admin.post(invite).text
    settings.PUBLIC_HOSTS = ["clinic.invalid"]
    assert "only on this computer" not in as_admin.post(invite).text
