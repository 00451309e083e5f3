"""Programs that were written against a release go on working."""

import copy

import pytest

from tests.released import interface
from tests.released.openapi import breaks
from tests.released.releases import RELEASES, each_release, lost, read


@pytest.fixture(scope="module")
def openapi():
    return interface.openapi()


def test_there_is_a_release_to_compare_with():
    assert RELEASES


@each_release
def test_the_api_offers_all_that_it_did(release, openapi):
    assert breaks(read(release / "openapi.json"), openapi) == []


def test_a_break_in_the_api_is_noticed_and_an_addition_is_none(openapi):
    def changed(change):
        document = copy.deepcopy(openapi)
        change(document["paths"], document["components"]["schemas"])
        return breaks(openapi, document)

    assert changed(lambda paths, _: paths.pop("/api/v1/results/{id}/"))
    assert changed(lambda paths, _: paths["/api/v1/prescriptions/"].pop("post"))
    assert changed(lambda paths, _: paths["/api/v1/sessions/"]["get"]["parameters"].pop())
    assert changed(lambda _, types: types["Session"]["properties"].pop("id"))
    assert changed(lambda _, types: types["Patient"]["properties"]["id"].update(type="string"))
    assert changed(lambda _, types: types["PrescriptionRequest"]["required"].append("more"))
    assert not changed(lambda _, types: types["Session"]["properties"].update(more={}))
    assert not changed(lambda _, types: types["Session"]["required"].append("more"))
    assert not changed(lambda _, types: types["PrescriptionRequest"]["required"].pop())


@each_release
def test_every_page_and_socket_is_still_routed(release):
    assert set(read(release / "routes.json")) - set(interface.routes()) == set()


@each_release
def test_every_command_takes_what_it_took_and_asks_for_no_more(release):
    today = interface.commands()
    for command, then in read(release / "commands.json").items():
        now = today[command]
        for name, old in then.items():
            assert list(lost({name: {"takes_value": old["takes_value"]}}, now)) == [], command
            choices = set(now[name]["choices"])
            assert not choices or choices >= set(old["choices"] or ["anything"]), (command, name)
        required = {name for name, one in now.items() if one["required"]}
        assert required <= {name for name, one in then.items() if one["required"]}, command
