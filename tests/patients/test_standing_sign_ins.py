"""The check that many patients' sockets share."""

import pytest
from django.conf import settings
from django.contrib.sessions.models import Session as SignIn
from django.utils import timezone

from patients.consent import give_consent, withdraw_consent
from patients.models import User
from patients.standing_sign_ins import Admission, account_of, unchanged
from tests.conftest import signed_in


def admitted(user):
    key = signed_in(user).cookies[settings.SESSION_COOKIE_NAME].value
    return Admission(key, account_of(user), (user.patient.pk, timezone.now()))


def account(**values):
    return lambda user, _key: User.objects.filter(pk=user.pk).update(**values)


@pytest.mark.parametrize(
    "change",
    [
        lambda _user, key: SignIn.objects.filter(pk=key).delete(),
        lambda _user, key: SignIn.objects.filter(pk=key).update(expire_date=timezone.now()),
        lambda user, _key: withdraw_consent(user.patient),
        lambda user, _key: (withdraw_consent(user.patient), give_consent(user.patient)),
        account(password="another"),
        account(sign_in_epoch=1),
        account(is_active=False),
        account(is_confirmed=False),
        account(role="carer"),
    ],
)
def test_any_change_leaves_that_socket_alone_to_be_checked_in_full(
    people, change, django_assert_num_queries
):
    own, other = admitted(people.patient), admitted(people.other_patient)
    with django_assert_num_queries(3):
        assert unchanged([own, other]) == {own, other}
    change(people.patient, own.session_key)
    assert unchanged([own, other]) == {other}
