"""`rehab backup` and `rehab restore`, as real processes on real databases."""

import contextlib
import json
import os
import resource
import shutil
import signal
import sqlite3
import subprocess
import urllib.request
from pathlib import Path
from types import SimpleNamespace

import psycopg
import pytest

from rehab_platform.data_dir import DATABASE, DEMO_MARK
from tests.processes import Server, command, environment, manage, wait_until
from tests.rehab_platform.backing_up import paused, refusal, sql, succeeds
from tests.services import PostgreSQL

pytestmark = pytest.mark.slow

BACKUPS = sorted((Path(__file__).parent / "backups").glob("*.zip"))
LEFT_OUT = {"django_session": [], "rehab_platform_cacheentry": [], "triage_triageentry": []}
FILL = r"""
from allauth.account.models import EmailAddress, EmailConfirmation
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from django.contrib.auth.models import Group, Permission
from django.core.cache import cache
from django.core.management import call_command
from django.db.models import JSONField, Value
from django.test import Client
from django.utils import timezone
call_command("migrate", verbosity=0, skip_checks=True)
from assessment.models import *
from devices.models import Device
from learning.models import *
from patients.models import *
from patients.tokens import make_token
from tests.clinic import cast
from tests.records import full_record
from triage.tasks import refresh_entries

people = cast()
record = full_record(people, "Tab\t, \\N, \\u0000, 100%s, 'é' and 😀\r\n")
user, session, now = people.colleague, record.session, timezone.now()
Client().force_login(user)
cache.set("tries", 1)
RecoveryCodes.activate(user)
address = EmailAddress.objects.create(user=user, email="second@clinic.invalid")
EmailConfirmation.create(address)
Group.objects.create(name="Unused").permissions.add(Permission.objects.first())
Invitation.objects.create(user=user, digest="0" * 64, expires_at=now)
record.alert.mails.add(Mail.objects.create(user=user, kind="invitation", sent_at=now))
browser = PushSubscription.objects.create(user=user, endpoint="https://push.invalid/1")
record.alert.pushes.add(PushMessage.objects.create(subscription=browser, due_at=None))
Receipt.objects.create(digest="0" * 64, user=user, answer=b"\0\xff")
record.export.parts.create(file=0, data=b"\0\xff")
user.sign_in_codes.create(digest="0" * 64, made_by=people.admin, expires_at=now)
user.clinic.cohorts.create(first_day=now.date(), last_day=now.date(), figures={})
user.notices.create(event="reset")
user.approvals.create(action="export", asked_by=people.admin, expires_at=now)
user.sponsorships.create(admin=people.admin, patient=record.patient)
model = TrainedModel.objects.earliest("pk")
model.learned_from.add(record.patient)
Coaching.objects.get_or_create(session=session, model=model)
Estimation.objects.get_or_create(session=session, model=model, state="done", frames=1)
for digest, report in enumerate([None, Value(None, JSONField()), {"z": 0.1, "a": [1e-300]}, 7]):
    Device.objects.create(patient=record.patient, digest=digest, report_json=report)
HealthyRecording.objects.filter(pk=1).update(seconds=float("inf"))
Clinic.objects.create(pk=500, name="Erased").delete()
refresh_entries()
print(make_token(people.therapist, "For the test", False))
"""


def contents(folder, parse_json=False):
    """Every table, as SQLite stores it. It shares no code with the backup."""
    tables = {}
    for name, made in sql(folder, "select name, sql from sqlite_master where type = 'table'"):
        columns = [row[1] for row in sql(folder, f"pragma table_info({name})")]
        rows = [dict(zip(columns, r, strict=True)) for r in sql(folder, f"select * from {name}")]
        for column in (c for c in columns if parse_json and f'JSON_VALID("{c}")' in made):
            for row in rows:
                row[column] = row[column] and [json.loads(row[column])]
        tables[name] = sorted(rows, key=lambda row: str(row[columns[0]]))
    tables["django_migrations"] = {(r["app"], r["name"]) for r in tables["django_migrations"]}
    tables["sqlite_sequence"] = {
        row["name"]: row["seq"] for row in tables["sqlite_sequence"] if row["seq"]
    }
    return tables


def on_a_full_disk(*words):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    settings = environment(PYTHONDONTWRITEBYTECODE="1")
    done = subprocess.run(command(*words), env=settings, preexec_fn=limit, capture_output=True)
    assert done.returncode == 1
    return done.stderr.decode().splitlines()[-1]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder, archives = tmp_path_factory.mktemp("original"), tmp_path_factory.mktemp("archives")
    token = manage(folder, FILL).strip()
    succeeds("backup", archives, "--data-dir", folder)
    [archive] = archives.iterdir()
    return SimpleNamespace(folder=folder, archive=archive, token=token)


@pytest.fixture
def clinic(original, tmp_path):
    return shutil.copytree(original.folder, tmp_path / "clinic")


@pytest.fixture
def postgres():
    with PostgreSQL() as server:
        yield server


def test_the_original_fills_every_table(original):
    """Otherwise the round trips below would say nothing about a new one."""
    assert [name for name, rows in contents(original.folder).items() if not rows] == []


def test_sqlite_is_replaced_whole_or_not_at_all(original, clinic):
    words = ("restore", original.archive, "--data-dir", clinic)
    sql(clinic, "update patients_clinic set phone = 'Changed since'")
    before = contents(clinic)
    assert "Add --overwrite" in refusal(*words)
    with contextlib.closing(sqlite3.connect(clinic / DATABASE)) as idle:
        idle.execute("select 1 from patients_clinic").fetchall()
        assert "is in use" in refusal(*words, "--overwrite")
    assert "The database is as it was" in on_a_full_disk(*words, "--overwrite")
    with paused("Restoring table 20", *words, "--overwrite"):
        pass
    assert contents(clinic) == before

    succeeds(*words, "--overwrite")
    assert [path.name for path in clinic.glob(f"{DATABASE}*")] == [DATABASE]
    assert contents(clinic) == contents(original.folder) | LEFT_OUT


def test_a_clinic_moves_to_postgresql_is_served_there_and_moves_back(original, postgres, tmp_path):
    there, back, archive = tmp_path / "there", tmp_path / "back", tmp_path / "postgres.zip"
    url = {"DATABASE_URL": postgres.url}
    words = ("restore", original.archive, "--up-to-date", "--data-dir", there)
    succeeds(*words, **url)
    nulls = "select count(*) filter (where report_json = 'null') from devices_device"
    assert postgres.rows(nulls) == [(1,)]
    assert "Add --overwrite" in refusal(*words, **url)

    with paused("Saving table 1 ", "backup", archive, "--data-dir", there, **url) as backup:
        postgres.rows("set lock_timeout = '5s'; update projects_project set name = 'Too late'")
        backup.send_signal(signal.SIGCONT)
        assert backup.wait() == 0
    succeeds("restore", archive, "--up-to-date", "--data-dir", back)
    assert contents(back, True) == contents(original.folder, True) | LEFT_OUT

    with paused("Restoring table 20", *words, "--overwrite", **url):
        pass
    assert postgres.rows("select distinct name from projects_project") == [("Too late",)]
    # PostgreSQL lets go of the killed restore's lock only once it has deleted its files.
    wait_until(lambda: not postgres.rows("select 1 from pg_locks where locktype = 'advisory'"))

    with Server(there, **url) as server:
        headers = {"Authorization": f"Bearer {original.token}"}
        request = urllib.request.Request(f"{server.url}/api/v1/patients/", headers=headers)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
            assert "Test patient" in reply.read().decode()
        assert "is in use" in refusal(*words, "--overwrite", **url)
    assert postgres.rows("select nextval('patients_clinic_id_seq')") == [(501,)]
    with pytest.raises(psycopg.errors.ForeignKeyViolation):
        postgres.rows("update patients_user set clinic_id = 999")


def test_what_postgresql_would_refuse_is_named(clinic, postgres, tmp_path):
    url = {"DATABASE_URL": postgres.url}
    sql(clinic, "update patients_clinic set phone = ?, idle_minutes = 40000", "1" * 31)
    succeeds("backup", tmp_path / "long.zip", "--data-dir", clinic)
    said = refusal("restore", tmp_path / "long.zip", "--check", **url)
    assert "patients_clinic.phone, row 1: 31 characters, and at most 30 fit" in said
    assert "patients_clinic.idle_minutes, row 2: a number that is not between" in said

    sql(clinic, "update patients_clinic set phone = ?, idle_minutes = 5", "a\0b")
    sql(clinic, "update assessment_dealtwith set evidence = ?", json.dumps(["a\0b\ud83d"]))
    succeeds("backup", tmp_path / "nul.zip", "--data-dir", clinic)
    said = succeeds("restore", tmp_path / "nul.zip", "--data-dir", clinic, **url).stderr
    assert "patients_clinic.phone, row 1: a NUL" in said
    assert postgres.rows("select distinct phone from patients_clinic") == [("a\ufffdb",)]
    assert postgres.rows("select evidence from assessment_dealtwith") == [(["a\ufffdb\ufffd"],)]


@pytest.mark.parametrize("archive", BACKUPS, ids=lambda path: path.stem)
def test_an_older_release_s_archive_is_migrated(archive, original, postgres, tmp_path):
    postgres.rows("create table patients_later (x int); insert into patients_later values (1)")
    postgres.rows("create table somebody_elses (x int)")
    now = contents(original.folder)
    for rows, extra in (
        (lambda query: sql(tmp_path, query), {}),
        (postgres.rows, {"DATABASE_URL": postgres.url}),
    ):
        done = succeeds("restore", archive, "--overwrite", "--data-dir", tmp_path, **extra)
        assert "Migrating to this release" in done.stderr
        assert set(rows("select app, name from django_migrations")) == now["django_migrations"]
        assert rows("select count, hurts from assessment_result") == [(3, 0)]
        assert rows("select 1 from django_content_type where model = 'calibration'")
    left = postgres.rows("select to_regclass('patients_later'), to_regclass('somebody_elses')")
    assert left == [(None, "somebody_elses")]


def test_a_backup_is_one_moment_keeps_no_writer_waiting_and_holds_little_memory(clinic, tmp_path):
    archive, restored, blobs = tmp_path / "large.zip", tmp_path / "restored", 50
    for number in range(blobs):
        add = "insert into devices_chunk (recording_id, stream, first_batch, frames, data)"
        sql(clinic, f"{add} values (1, 'large', ?, 0, zeroblob(8000000))", 1000 + number)
    with paused("Saving table 1 ", "backup", archive, "--data-dir", clinic) as backup:
        sql(clinic, "update projects_project set name = 'Too late'")
        backup.send_signal(signal.SIGCONT)
        assert backup.wait() == 0
    # Linux carries a process's peak over to its child, so a small one starts the command.
    peak = "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
    peak += "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    for words in (
        command("backup", tmp_path / "again.zip", "--data-dir", clinic),
        command("restore", archive, "--data-dir", restored),
    ):
        said = subprocess.check_output([words[0], "-c", peak, *words], env=environment())
        assert int(said.split()[-1]) * 1024 < blobs * 8_000_000
    assert sql(restored, "select count(*) from devices_chunk where stream = 'large'") == [(blobs,)]
    assert not sql(restored, "select 1 from projects_project where name = 'Too late'")
    shutil.rmtree(tmp_path)


def test_a_backup_that_fails_leaves_no_file_and_migrates_nothing(clinic, tmp_path):
    words = ("backup", tmp_path / "new.zip", "--data-dir", clinic)
    assert "new.zip cannot be written: File too large" in on_a_full_disk(*words)
    with paused("Saving table 20", *words) as backup:
        backup.terminate()
        backup.send_signal(signal.SIGCONT)
        assert backup.wait() == 1
    sql(
        clinic, "insert into django_migrations values (999, 'patients', '9999_later', '2030-01-01')"
    )
    assert "A newer release has migrated" in refusal(*words)
    os.truncate(clinic / DATABASE, 0)
    assert "holds no clinic" in refusal(*words)
    assert sql(clinic, "select name from sqlite_master") == []
    assert list(tmp_path.iterdir()) == [clinic]


def test_the_demo_and_a_real_clinic_never_become_each_other(original, clinic, tmp_path):
    archive, restored = tmp_path / "demo.zip", tmp_path / "restored"
    (clinic / DEMO_MARK).write_text("2030-01-01")
    assert "simulated demo" in succeeds("backup", archive, "--data-dir", clinic).stdout
    assert "Add --demo" in refusal("restore", archive, "--data-dir", restored)
    real, demo = ("restore", original.archive, "--overwrite"), ("restore", archive, "--demo")
    assert "holds a real clinic" in refusal(*real, "--demo", "--data-dir", restored)
    assert "holds the demo" in refusal(*real, "--data-dir", clinic)
    assert "holds a real clinic" in refusal(*demo, "--overwrite", "--data-dir", original.folder)
    succeeds(*demo, "--data-dir", restored)
    assert (restored / DEMO_MARK).read_text() == "2030-01-01"
