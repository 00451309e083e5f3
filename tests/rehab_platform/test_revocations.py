"""A restore brings back nothing that was erased, withdrawn, revoked or replaced since."""

import json
import shutil
from types import SimpleNamespace

import pytest

from rehab_platform.data_dir import DATABASE
from tests.processes import manage
from tests.rehab_platform.backing_up import RELEASED, sql, succeeds
from tests.services import PostgreSQL

pytestmark = pytest.mark.slow

JOURNAL, UNKNOWN = "revocations.jsonl", "cannot be known"
AFTER = {
    "patients": [["Test neighbour", "Test therapist"], ["Test patient", "Test therapist"]],
    "sessions": 2,
    "struck": [["other_person", "Test therapist"]],
    "streams": ["body"],
    "consents": [["Test patient", "care"]],
    "inactive": ["Test colleague"],
    "tokens": ["kept"],
    "devices": ["kept"],
    "pushes": ["kept"],
    "invitations": 0,
    "carers": ["Test patient's"],
    "reminders": [False],
    "email": "new@clinic.invalid",
    "password": ["another long phrase"],
    "is_used": True,
    "app": ["NEWSECRETNEWSECR"],
    "opens_with_app": True,
    "codes": [9],
}
# The journal says that these changed, and not what to.
FROM_THE_JOURNAL = AFTER | {"email": "", "password": [], "app": [], "codes": []}
FROM_THE_JOURNAL |= {"opens_with_app": False}
NO_KEYS = {"tokens": [], "devices": [], "invitations": 0, "carers": []}


def run(folder, code, **settings):
    return manage(folder, f"from tests.rehab_platform.revoking import *; {code}", **settings)


def restored(archive, folder, *words, **settings):
    """What the clinic then holds, and what the command said."""
    said = succeeds("restore", archive, "--overwrite", "--data-dir", folder, *words, **settings)
    return json.loads(run(folder, "show()", **settings)), said.stdout


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    folder, archive = tmp_path_factory.mktemp("clinic"), tmp_path_factory.mktemp("to") / "old.zip"
    before = json.loads(run(folder, "fill(); show()"))
    succeeds("backup", archive, "--data-dir", folder)
    assert json.loads(run(folder, "revoke(); show()")) == AFTER
    return SimpleNamespace(folder=folder, archive=archive, before=before)


@pytest.fixture
def clinic(history, tmp_path):
    return shutil.copytree(history.folder, tmp_path / "clinic")


def test_the_database_that_is_overwritten_tells_what_was_revoked(history, clinic):
    (clinic / JOURNAL).unlink(missing_ok=True)
    state, said = restored(history.archive, clinic)
    assert state == AFTER
    assert "erasures: 1, withdrawn consents: 2" in said
    assert "Must" not in said
    assert UNKNOWN not in said
    assert b"Test erased" not in (clinic / DATABASE).read_bytes()

    # What it told is kept for the next restore, though that cannot be sure that it knows all.
    (clinic / DATABASE).unlink()
    state, said = restored(history.archive, clinic)
    assert state == FROM_THE_JOURNAL | NO_KEYS
    assert UNKNOWN in said


def test_the_journal_tells_it_when_the_database_is_broken(history, clinic):
    names = dict(sql(clinic, "select name, username from patients_user"))
    (clinic / DATABASE).write_bytes(b"broken" * 1000)
    state, said = restored(history.archive, clinic)
    assert state == FROM_THE_JOURNAL
    assert f"changed: {', '.join(sorted([names['Test admin'], names['Test stranger']]))}." in said
    assert f"is removed: {names['Test patient']}." in said
    assert UNKNOWN not in said
    text = (clinic / JOURNAL).read_text()
    assert [word for word in ("Test", "@", "face", "pbkdf2", "SECRET") if word in text] == []
    assert not (clinic / JOURNAL).stat().st_mode & 0o077


def test_where_nothing_can_be_known_every_key_is_revoked(history, tmp_path):
    state, said = restored(history.archive, tmp_path / "new")
    assert state == history.before | NO_KEYS
    assert all(words in said for words in (UNKNOWN, "erased", "withdrew consent", "password"))


def test_postgresql_tells_it_too_whichever_host_restores(history, tmp_path):
    with PostgreSQL() as server:
        url = {"DATABASE_URL": server.url}
        assert restored(history.archive, tmp_path / "a", "--up-to-date", **url)[0] == history.before
        run(tmp_path / "a", "revoke()", **url)
        assert restored(history.archive, tmp_path / "b", **url)[0] == AFTER


def test_a_move_to_postgresql_applies_what_sqlite_knows(history, clinic):
    with PostgreSQL() as server:
        assert restored(history.archive, clinic, DATABASE_URL=server.url)[0] == AFTER


def test_somebody_whom_an_older_backup_lacks_was_not_erased(history, clinic, tmp_path):
    run(
        clinic,
        "admit_another()",
    )
    succeeds("backup", tmp_path / "newer.zip", "--data-dir", clinic)
    succeeds("restore", history.archive, "--overwrite", "--data-dir", clinic)
    state, _said = restored(tmp_path / "newer.zip", clinic)
    patients = [["Test extra", "Test therapist"], *AFTER["patients"]]
    assert state == AFTER | {"patients": patients, "tokens": ["kept", "later"]}


def test_what_the_first_release_revoked_is_read_from_its_own_tables(tmp_path):
    unmigrated = (
        "from pathlib import Path; from rehab_platform.backup import restore as r;"
        "from rehab_platform.backup.archive import open_archive\n"
        f"with open_archive(Path({str(RELEASED)!r})) as archive:\n"
        " schema, target = r.check(archive, len), r.SQLite(); r._migrate(schema.migrations)\n"
        " with target.loading(): r._load(archive, schema, target, len)"
    )
    manage(tmp_path, unmigrated)
    sql(tmp_path, "delete from patients_apitoken")
    sql(tmp_path, "update patients_consent set withdrawn_at = '2030-01-01 00:00:00'")
    said = succeeds("restore", RELEASED, "--overwrite", "--data-dir", tmp_path).stdout
    assert UNKNOWN not in said
    assert sql(tmp_path, "select 1 from patients_apitoken") == []
    assert sql(tmp_path, "select distinct withdrawn_at from patients_consent") == [
        ("2030-01-01 00:00:00",)
    ]
    assert sql(tmp_path, "select 1 from devices_device")


@pytest.mark.parametrize("has_database", [True, False])
def test_a_used_sign_in_code_stays_used_and_so_does_its_account(tmp_path, has_database):
    folder, archive = tmp_path / "clinic", tmp_path / "old.zip"
    code = run(folder, "fill_with_a_code()").strip()
    succeeds("backup", archive, "--data-dir", folder)
    run(folder, f"sign_in_with({code!r})")
    if not has_database:
        (folder / DATABASE).unlink()
    succeeds("restore", archive, "--overwrite", "--data-dir", folder)
    assert sql(folder, "select 1 from patients_signincode") == []
    assert run(folder, "print(User.objects.get(name='Test patient').is_used)").strip() == "True"
