"""The network between a browser and a test's server, which a test can cut or stall."""

import asyncio
import contextlib
import threading


class Relay:
    """Stands in for the server in `visit`. A `listener` may be in another network namespace."""

    def __init__(self, server, listener=None):
        self._place = {"sock": listener} if listener else {"host": "127.0.0.1", "port": 0}
        self._port, self._is_cut, self._delay_s, self._writers = server.port, False, 0, set()
        self.domain, self.patient = server.domain, server.patient
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)

    def __enter__(self):
        self._thread.start()
        self._listener = self._run(asyncio.start_server(self._join, **self._place))
        self.url = f"http://127.0.0.1:{self._listener.sockets[0].getsockname()[1]}"
        return self

    def __exit__(self, *error):
        self._run(self._close())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def cut(self):
        self._is_cut = True
        self._run(self._hang_up())

    def delay(self, seconds):
        """Connections stay open, and everything on them is this late."""
        self._delay_s = seconds

    def mend(self):
        self._is_cut, self._delay_s = False, 0

    def _run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result(30)

    async def _hang_up(self):
        for writer in list(self._writers):
            writer.transport.abort()

    async def _close(self):
        self._listener.close()
        await self._hang_up()
        tasks = asyncio.all_tasks() - {asyncio.current_task()}
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    async def _join(self, reader, writer):
        ends = {writer}
        with contextlib.suppress(OSError, asyncio.CancelledError):
            if not self._is_cut:
                far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._port)
                ends.add(far_writer)
                self._writers |= ends
                await asyncio.gather(
                    self._carry(reader, far_writer), self._carry(far_reader, writer)
                )
        self._writers -= ends
        for end in ends:
            end.transport.abort()

    async def _carry(self, reader, writer):
        on_the_way = asyncio.Queue()

        async def take():
            with contextlib.suppress(OSError):
                while data := await reader.read(65536):
                    on_the_way.put_nowait((self._loop.time(), data))
            on_the_way.put_nowait(None)

        taking = asyncio.create_task(take())
        while parcel := await on_the_way.get():
            while self._loop.time() < parcel[0] + self._delay_s:
                await asyncio.sleep(0.02)
            if not writer.is_closing():
                writer.write(parcel[1])
        writer.close()
        await taking
