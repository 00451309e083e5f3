"""The recordings, models, exported files and bridges' folders of every release open whole."""

import shutil
import tomllib

import pytest

from rehab_platform.cli.models import KINDS as OFFERED
from tests.released import documents, files
from tests.released.releases import KINDS, MODELS, each_release, each_release_with, lost, read


@each_release
def test_a_recording_has_every_sample_and_the_same_verdicts(release):
    assert list(lost(read(release / "recording.json"), files.in_recording(release))) == []


@each_release
@pytest.mark.parametrize("kind", MODELS)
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


@each_release_with("documents")
def test_an_exported_protocol_is_imported_whole(release, people):
    path = release / "documents/protocol.toml"
    again = documents.imported_and_exported(people.therapist, path)
    assert list(lost(tomllib.loads(path.read_text("utf-8")), again)) == []


@each_release_with("documents")
def test_an_exported_questionnaire_is_imported_as_it_was(release):
    now = documents.in_questionnaires(release / "documents")
    assert list(lost(read(release / "questionnaires.json"), now)) == []


def test_a_loss_is_noticed_and_an_addition_is_none():
    then = {"a": [1.0, {"b": "c"}], "d": None}
    assert not list(lost(then, {"a": [1.0, {"b": "c", "new": 1}], "d": None, "new": 2}))
    for now in ([1.1, {"b": "c"}], [1.0, {"b": "C"}], [1.0, {}], [1.0], None):
        assert list(lost(then, {"a": now, "d": None}))
    assert list(lost(then, {"a": then["a"]})) == ["/d is gone"]
