"""The recordings, models and bridges' folders of every release open whole."""

import shutil

import pytest

from rehab_platform.cli.models import KINDS as OFFERED
from tests.released import files
from tests.released.releases import KINDS, each_release, lost, read


@each_release
def test_a_recording_has_every_sample_and_the_same_verdicts(release):
    assert list(lost(read(release / "recording.json"), files.in_recording(release))) == []


@each_release
@pytest.mark.parametrize("kind", KINDS)
def test_a_model_says_what_it_said(release, kind):
    if then := read(release / "models.json").get(kind):
        assert list(lost(then, files.said_by(release / "models", kind), within=0.5)) == []
    else:
        pytest.skip("That release had no such kind")


def test_every_kind_of_model_gets_a_fixture():
    assert set(KINDS) == set(OFFERED)


@each_release
def test_a_bridge_keeps_its_pairing_and_what_it_has_not_sent(release, tmp_path):
    folder = shutil.copytree(release / "bridge", tmp_path / "bridge")
    assert list(lost(read(release / "bridge.json"), files.in_bridge(folder))) == []


def test_a_loss_is_noticed_and_an_addition_is_none():
    then = {"a": [1.0, {"b": "c"}], "d": None}
    assert not list(lost(then, {"a": [1.0, {"b": "c", "new": 1}], "d": None, "new": 2}))
    for now in ([1.1, {"b": "c"}], [1.0, {"b": "C"}], [1.0, {}], [1.0], None):
        assert list(lost(then, {"a": now, "d": None}))
    assert list(lost(then, {"a": then["a"]})) == ["/d is gone"]
