import asyncio
import threading

from asgiref.sync import async_to_sync

from benchmarks.servers import free_port
from rehab_platform.channel_layer import MOST_WAITING, ChannelLayer
from tests.services import Redis


async def member(layer, group="g"):
    await layer.group_add(group, channel := await layer.new_channel())
    return channel


async def heard_by(layer, channel, sender, message):
    """A subscription takes a moment, and what comes before it may be lost."""
    async with asyncio.timeout(20):
        while True:
            await sender.group_send("g", message)
            try:
                if await asyncio.wait_for(layer.receive(channel), 0.05) == message:
                    return True
            except TimeoutError:
                continue


async def test_a_stalled_reader_keeps_only_the_newest():
    layer = ChannelLayer()
    channel = await member(layer)
    for number in range(3 * MOST_WAITING):
        await layer.group_send("g", {"n": number})
    assert await layer.receive(channel) == {"n": 2 * MOST_WAITING}


async def test_a_message_from_a_thread_wakes_its_reader():
    layer = ChannelLayer()
    channel = await member(layer)
    threading.Timer(0.05, async_to_sync(layer.group_send, force_new_loop=True), ("g", {})).start()
    assert await asyncio.wait_for(layer.receive(channel), 20) == {}


async def test_a_socket_that_crashes_leaves_nothing_behind():
    async def crash():
        await member(layer)
        raise RuntimeError

    layer = ChannelLayer()
    await asyncio.gather(crash(), return_exceptions=True)
    assert (layer._readers, layer._groups) == ({}, {})


async def test_a_process_hears_itself_while_redis_is_away():
    layer = ChannelLayer(f"redis://127.0.0.1:{free_port()}")
    assert await heard_by(layer, await member(layer), layer, {"n": 1})


async def test_processes_hear_each_other_once_and_again_after_redis_restarts():
    with Redis() as broker:
        here, there, worker = (ChannelLayer(broker.url) for _ in range(3))
        elsewhere = ChannelLayer(broker.url.replace("/0", "/1"))
        ours, theirs, strangers = await member(here), await member(there), await member(elsewhere)
        assert await heard_by(here, ours, worker, {"n": 1})
        broker.kill()
        await asyncio.to_thread(broker.start)
        assert await heard_by(there, theirs, here, {"n": 2})
        assert await heard_by(here, ours, there, {"n": 3})

        await here.group_send("g", {"n": 4})
        await worker.group_send("g", {"n": 5})
        await asyncio.sleep(0.2)
        await here.group_send("g", {"n": 6})
        await elsewhere.group_send("g", {"n": 7})
        numbers = [0]
        while numbers[-1] != 6:
            numbers.append((await here.receive(ours))["n"])
        assert numbers.count(4) == 1
        assert await elsewhere.receive(strangers) == {"n": 7}


async def test_the_relay_stops_at_whatever_moment_its_loop_is_shut_down():
    with Redis() as redis:
        for turns in range(60):
            before, layer = asyncio.all_tasks(), ChannelLayer(redis.url)
            await member(layer)
            for _ in range(turns):
                await layer.group_send("g", {})
                await asyncio.sleep(0)
            for task in asyncio.all_tasks() - before:
                task.cancel()
            _, running = await asyncio.wait(asyncio.all_tasks() - before, timeout=10)
            assert not running, turns
