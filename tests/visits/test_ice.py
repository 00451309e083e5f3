import pytest
import time_machine
from django.core.exceptions import ImproperlyConfigured

from visits.ice import check_settings, ice_servers

RELAY = {"TURN_URLS": ["turn:relay.invalid:3478?transport=tcp", "turns:[::1]"]}


def configure(settings, values):
    for name, value in values.items():
        setattr(settings, name, value)
    check_settings()


def test_by_default_no_server_is_named():
    assert ice_servers("visit1") == []


@time_machine.travel(1_900_000_000, tick=False)
def test_the_secret_gives_credentials_that_expire(settings):
    configure(settings, RELAY | {"STUN_URLS": ["stun:relay.invalid"], "TURN_SECRET": "north"})
    # printf 1900021600:visit1 | openssl dgst -sha1 -hmac north -binary | base64
    credentials = {"username": "1900021600:visit1", "credential": "JW1vyVX7C6IOweNq96sf23z58SM="}
    assert ice_servers("visit1") == [
        {"urls": ["stun:relay.invalid"]},
        {"urls": RELAY["TURN_URLS"], **credentials},
    ]


def test_a_fixed_account_is_passed_on(settings):
    configure(settings, RELAY | {"TURN_USERNAME": "clinic", "TURN_PASSWORD": "words"})
    [server] = ice_servers("visit1")
    assert (server["username"], server["credential"]) == ("clinic", "words")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"STUN_URLS": ["relay.invalid"]}, "REHAB_STUN_URLS must be like"),
        ({"STUN_URLS": ["stun:relay.invalid:99999"]}, "REHAB_STUN_URLS must be like"),
        ({"TURN_URLS": ["turn://relay.invalid"]}, "REHAB_TURN_URLS must be like"),
        (RELAY, "needs REHAB_TURN_SECRET"),
        (RELAY | {"TURN_USERNAME": "clinic"}, "needs REHAB_TURN_SECRET"),
        (RELAY | {"TURN_SECRET": "north", "TURN_PASSWORD": "words"}, "but not both"),
        ({"TURN_SECRET": "north"}, "REHAB_TURN_URLS is not"),
    ],
)
def test_a_bad_setting_is_named(settings, values, words):
    with pytest.raises(ImproperlyConfigured, match=words):
        configure(settings, values)
