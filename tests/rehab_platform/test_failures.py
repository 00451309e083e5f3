"""Things break while patients stream. `Network.streaming` then checks that nothing was lost."""

import asyncio
import contextlib
import json
import resource
import signal
import socket
import time

import psutil
import psycopg
import pytest
import redis
from websockets.sync.client import connect

from benchmarks.servers import Rehab, Web
from rehab_platform.channel_layer import ChannelLayer
from tests.network import QUICK_SWEEPS, Network
from tests.processes import Server, rehab, wait_until
from tests.services import PostgreSQL, Redis

pytestmark = pytest.mark.slow

UNDER_WAY = (
    "select count(*) from exercises_session s join devices_storedrecording r "
    "on r.id = s.recording_id where s.ended_at is null and r.frames > 60"
)


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    folder = tmp_path_factory.mktemp("network") / "clinic"
    with contextlib.ExitStack() as stack:
        database, broker = stack.enter_context(PostgreSQL()), stack.enter_context(Redis())
        shared = {"DATABASE_URL": database.url, "REDIS_URL": broker.url, **QUICK_SWEEPS}
        made = Network([stack.enter_context(Web(folder, **shared)) for _ in range(2)])
        made.database, made.broker = database, broker
        made.worker = stack.enter_context(
            Rehab(folder, "worker", "--queue", "scoring", "--processes", 1, **shared)
        )
        stack.enter_context(Rehab(folder, "scheduler", **shared))
        yield made


def wait_for_everyone(database, patients=6):
    wait_until(lambda: database.rows(UNDER_WAY) == [(patients,)], 60)


@contextlib.contextmanager
def on_each_chunk(database, statements, when=""):
    database.rows(
        "create function fault() returns trigger language plpgsql "
        f"as $$ begin {statements}; end $$;"
        f"create constraint trigger fault after insert on devices_chunk {when} "
        "for each row execute function fault()"
    )
    yield
    database.rows("drop function fault cascade")


def test_patients_resume_on_another_web_process_when_theirs_is_killed(network):
    with network.streaming():
        wait_for_everyone(network.database)
        network.webs[0].kill()
    network.webs[0].start()
    assert [bool(one.reconnections) for one in network.at_webcams] == [True, False, True, False]
    assert [one.counted for one in network.at_webcams] == [4] * 4
    assert all(one.reconnections for one in network.at_kinects)


def test_a_web_process_that_freezes_in_a_commit_loses_its_patients_rows(network):
    database, frozen = network.database, network.webs[0]
    committing = "select count(*) from pg_stat_activity where wait_event = 'PgSleep'"
    with network.streaming(kinects=0):
        wait_for_everyone(database, 4)
        with on_each_chunk(database, "perform pg_sleep(0.5); return null"):
            wait_until(lambda: database.rows(committing) == [(2,)])
            frozen.process.send_signal(signal.SIGSTOP)
    frozen.kill()
    frozen.start()
    assert all(one.reconnections for one in network.at_webcams[::2])


def test_one_locked_recording_holds_up_nobody_else(network):
    with network.streaming(kinects=0), psycopg.connect(network.database.url) as holding:
        wait_for_everyone(network.database, 4)
        holding.execute(
            "select from devices_storedrecording r, exercises_session s "
            "where r.id = s.recording_id and s.id = %s for update of r",
            [network.streamed[0].session],
        )
        wait_until(lambda: network.database.rows(UNDER_WAY) == [(1,)], 60)
    assert [bool(one.reconnections) for one in network.at_webcams] == [True, False, False, False]


def test_a_worker_that_is_killed_as_it_writes_a_result_is_replaced(network):
    writing = (
        "select 1 from pg_locks where not granted and relation = 'assessment_result'::regclass"
    )
    with network.streaming(repetitions=2, ramp_s=8):
        with psycopg.connect(network.database.url) as holding:
            holding.execute("lock table assessment_result in share mode")
            wait_until(lambda: network.database.rows(writing), 60)
            network.worker.kill()
        assert network.generator.is_busy
        network.worker.start()
    assert network.database.rows("select max(attempts) from assessment_scoringjob") == [(2,)]


def test_redis_restarts_empty_with_jobs_in_it(network):
    network.worker.kill()
    with network.streaming(repetitions=2, webcams=6, ramp_s=24):
        with redis.Redis.from_url(network.broker.url) as queue:
            wait_until(
                lambda: any(b"score_session" in m for m in queue.lrange("celery", 0, -1)), 60
            )
        network.broker.kill()
        network.worker.start()
        # Meanwhile, one patient begins and another finishes.
        time.sleep(4)
        network.broker.start()
    assert [(one.reconnections, one.counted) for one in network.at_webcams] == [(0, 2)] * 6
    # Their coaching crosses Redis, from the bridge's web process to the page's.
    assert [one.counted for one in network.at_kinects] == [2, 2]


def test_the_database_crashes_and_is_away_for_ten_seconds(network):
    with network.streaming():
        wait_for_everyone(network.database)
        network.database.kill()
        time.sleep(10)
        network.database.start()
    assert all(one.reconnections or max(one.delays_s) > 3 for one in network.at_webcams)


def signal_all(service, number):
    (first := psutil.Process(service.process.pid)).send_signal(number)
    for process in first.children():
        with contextlib.suppress(psutil.NoSuchProcess):
            process.send_signal(number)


def test_the_database_falls_silent_for_ten_seconds(network):
    with network.streaming():
        wait_for_everyone(network.database)
        signal_all(network.database, signal.SIGSTOP)
        try:
            time.sleep(10)
        finally:
            signal_all(network.database, signal.SIGCONT)
    assert all(max(one.delays_s) > 3 for one in network.at_webcams)


@pytest.mark.parametrize("when", ["not deferrable", "deferrable initially deferred"])
def test_a_full_disk_fails_a_write_or_its_commit(network, when):
    with network.streaming(repetitions=3):
        wait_for_everyone(network.database)
        with on_each_chunk(network.database, "raise disk_full", when):
            time.sleep(3)
    assert all(one.reconnections for one in network.at_webcams)
    assert "DiskFull: SQLSTATE 53100" in network.webs[0].log.read_text()


def test_a_backup_taken_meanwhile_holds_whole_beginnings(network, tmp_path):
    with network.streaming(repetitions=6):
        wait_for_everyone(network.database)
        done = rehab("backup", tmp_path / "b.zip", "--data-dir", network.folder, **network.settings)
        assert (done.returncode, network.generator.is_busy) == (0, True), done.stderr
    assert not any(one.reconnections for one in network.at_webcams)
    copy = Server(tmp_path / "copy")
    assert rehab("restore", tmp_path / "b.zip", "--data-dir", copy.folder).returncode == 0
    assert copy.rows(UNDER_WAY) == [(6,)]
    assert not copy.rows(
        "select 1 from devices_storedrecording r where frames != "
        "(select coalesce(sum(frames), 0) from devices_chunk where recording_id = r.id)"
    )


def test_one_machine_cannot_write_and_is_then_killed(tmp_path):
    with Server(tmp_path / "clinic", **QUICK_SWEEPS) as server:
        clinic, process = Network([server]), psutil.Process(server.process.pid)
        with clinic.streaming():
            wait_for_everyone(server)
            usual = process.rlimit(resource.RLIMIT_FSIZE)
            process.rlimit(resource.RLIMIT_FSIZE, (0, usual[1]))
            time.sleep(1)
            stored = server.rows("select count(*) from devices_chunk")
            time.sleep(2)
            assert server.rows("select count(*) from devices_chunk") == stored
            process.rlimit(resource.RLIMIT_FSIZE, usual)
            wait_until(lambda: server.rows("select count(*) from devices_chunk") > stored)
            server.kill()
            server.start()


def stalled(stack, port, path, cookie):
    """A socket that takes in next to nothing."""
    raw = socket.socket()
    raw.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    raw.connect(("127.0.0.1", port))
    how = {"max_queue": 1, "ping_interval": None, "close_timeout": 0, "compression": None}
    address = f"ws://127.0.0.1:{port}/ws/{path}"
    return stack.enter_context(
        connect(address, sock=raw, additional_headers={"Cookie": cookie}, **how)
    )


def test_viewers_that_stop_reading_do_not_grow_the_server(network):
    web, [ticket] = network.webs[0], network.tickets(1, webcams=0, kinects=1)
    therapist = network.run("print(cookie_of(User.objects.get(role='therapist')))").strip()
    server, count = psutil.Process(web.process.pid), 30_000

    async def coach_from_another_process():
        await (layer := ChannelLayer(network.broker.url)).new_channel()
        for number in range(count + 1):
            view = {"status": {"count": number}, "events": [], "pose": [0.123] * 200}
            reply = {"type": "coached", "basis": None, "reply": {"type": "coach", **view}}
            await layer.group_send(f"page.{ticket.session}", reply)
            await layer.group_send(f"watchers.{ticket.session}", {"type": "show", **view})
            if number % 10 == 0:
                watcher.send("next")
                await asyncio.sleep(0.003)
        await asyncio.sleep(1)

    with contextlib.ExitStack() as stack:
        page = stalled(stack, web.port, f"sessions/{ticket.session}/lead/", ticket.cookie)
        watcher = stalled(stack, web.port, f"sessions/{ticket.session}/watch/", therapist)
        assert all("ready" in viewer.recv(10) for viewer in (page, watcher))
        before = server.memory_info().rss
        asyncio.run(coach_from_another_process())
        heard = [json.loads(page.recv(10))]
        while heard[-1]["status"]["count"] < count:
            heard.append(json.loads(page.recv(10)))
        # Each was offered over 50 MB. The page has skipped most of it, and reached the newest.
        assert server.memory_info().rss - before < 15e6
        assert len(heard) < count / 2
