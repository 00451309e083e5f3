"""Every release's backup restores whole, on either database, and its clinic goes on working."""

import contextlib
import json

import pytest

from questionnaires.built_in import BUILT_IN
from questionnaires.definition import stored
from rehab_platform.backup.archive import open_archive
from rehab_platform.backup.revocations.changes import KEYS
from tests.processes import manage
from tests.rehab_platform.backing_up import succeeds
from tests.released import revocations
from tests.released.releases import RELEASES, each_release, each_release_with, lost, read
from tests.services import PostgreSQL

pytestmark = pytest.mark.e2e

# Columns that a migration has moved or rewritten, by table. `contents` must still find their data.
MIGRATED: dict[str, set[str]] = {
    "exercises_prescription": {"earlier_days"},
    "patients_patient": {"condition"},
}
# Release 0.1.0 counted the targets of these from 180°.
STANDING_UP = ("sit-to-stand", "chair-stand-30s", "five-times-sit-to-stand")
# Their rows are replaced whenever a migration touches what triage reads.
CACHES = {"assessment_stamp", "triage_triageentry"}
OPEN = """
import json
from tests.released import contents, using
contents.show()
if {is_used}:
    using.use(json.loads({credentials!r}))
using.score_again()
"""


def parsed(value):
    """PostgreSQL writes the same JSON in another order."""
    with contextlib.suppress(ValueError):
        if isinstance(value, str) and value.startswith(("{", "[")):
            return json.loads(value)
    return value


def rows_in(path):
    """By table, and then by the first column, which is the key."""
    with open_archive(path) as archive:
        return {
            table.name: {
                str(row[0]): dict(zip(table.columns, map(parsed, row), strict=True))
                for row in archive.rows(table)
            }
            for table in archive.manifest.tables
            if table.name not in CACHES
        }


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    if request.param == "sqlite":
        yield {}
    else:
        with PostgreSQL() as server:
            yield {"DATABASE_URL": server.url}


def count_extension_from_straight(tables):
    ends = {"target_low", "target_high"}
    prescriptions = tables["exercises_prescription"]
    for row in (*prescriptions.values(), *tables["exercises_item"].values()):
        if row["exercise"] in STANDING_UP:
            row.update({end: row[end] - 180 for end in ends})
    standing = {row["id"] for row in prescriptions.values() if row["exercise"] in STANDING_UP}
    for row in tables["exercises_prescriptionchange"].values():
        for end in ends & row["changes"].keys() if row["prescription_id"] in standing else ():
            row["changes"][end] = [value and value - 180 for value in row["changes"][end]]


def credit_the_activities(then):
    now = stored(BUILT_IN["activities"])
    for row in then["questionnaires_version"].values():
        if row["content"]["title"] == now["title"]:
            row["content"] |= {name: now[name] for name in ("copyright", "scoring")}


@each_release
def test_a_clinic_is_restored_whole_and_goes_on_working(release, database, tmp_path):
    folder, again = tmp_path / "clinic", tmp_path / "again.zip"
    succeeds("restore", release / "backup.zip", "--up-to-date", "--data-dir", folder, **database)
    succeeds("backup", again, "--data-dir", folder, **database)
    then = rows_in(release / "backup.zip")
    for table, columns in MIGRATED.items():
        for row in then.get(table, {}).values():
            for column in columns:
                row.pop(column, None)
    if release.name == "0.1.0":
        count_extension_from_straight(then)
        credit_the_activities(then)
    assert list(lost({name: rows for name, rows in then.items() if rows}, rows_in(again))) == []

    # Pages are slow, so on PostgreSQL the release with the most migrations ahead stands for all.
    is_used = not database or release == RELEASES[0]
    code = OPEN.format(credentials=(release / "credentials.json").read_text(), is_used=is_used)
    held, expected = json.loads(manage(folder, code, **database)), read(release / "contents.json")
    assert all(expected.values())
    assert list(lost(expected, held)) == []


@each_release_with("revoked")
def test_a_journal_revokes_again_all_that_it_did_and_no_more(release, tmp_path):
    now = revocations.restored(release / "revoked", tmp_path / "clinic")
    assert list(lost(read(release / "revoked.json"), now)) == []
    assert now["tokens"] == now["devices"] == ["kept"]


def test_a_backup_of_unknown_age_loses_only_its_keys(tmp_path):
    """Keys are revoked after migrating, so the oldest backup stands for all."""
    release = RELEASES[0]
    succeeds("restore", release / "backup.zip", "--data-dir", tmp_path / "clinic")
    succeeds("backup", tmp_path / "again.zip", "--data-dir", tmp_path / "clinic")
    then, now = rows_in(release / "backup.zip"), rows_in(tmp_path / "again.zip")
    fewer = {table for table, rows in then.items() if rows.keys() - now.get(table, {}).keys()}
    assert fewer == {table for table in KEYS if then.get(table)}
    assert {"patients_apitoken", "devices_device"} <= fewer
