"""Two homes and a clinic, each behind NAT, in network namespaces that reach nothing else.

The relay runs by its command in docker-compose.yml, and only its published ports lead to it.
"""

import contextlib
import ctypes
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.processes import environment, wait_until
from tests.rehab_platform.compose import ROOT, VARIABLE, services
from tests.services import program

COTURN = services((ROOT / "docker-compose.yml").read_text())["coturn"]
PUBLIC, SECRET = "203.0.113.10", "0123456789abcdef" * 4
SETTINGS = {"REHAB_HOSTS": PUBLIC, "REHAB_TURN_SECRET": SECRET}
# A new port for each destination, and nothing let in unasked: no direct call gets through.
NAT = """
table ip router {
  chain out { type nat hook postrouting priority 100; oifname "wan" masquerade fully-random; }
  chain in { type nat hook prerouting priority -100; %s }
  chain through {
    type filter hook forward priority 0;
    iifname "wan" ct state new ct status & dnat == 0 drop
  }
}"""


class Namespace:
    """It has no name, and ends with the last process in it."""

    def __init__(self, stack):
        self._stack = stack
        holder = ["unshare", "--net", "sh", "-c", "echo && exec cat"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._holder = stack.enter_context(subprocess.Popen(holder, **pipes))
        stack.callback(self._holder.kill)
        assert self._holder.stdout.readline()
        self.pid = self._holder.pid
        self.enter = ["nsenter", f"--net=/proc/{self.pid}/ns/net"]
        self.sh("ip link set lo up")

    def sh(self, *lines, **how):
        subprocess.run([*self.enter, "sh", "-ec", "\n".join(lines)], check=True, **how)

    def start(self, words, **how):
        process = self._stack.enter_context(subprocess.Popen([*self.enter, *words], **how))
        self._stack.callback(process.kill)
        return process

    def socket(self, kind, address, port=0):
        def make():
            with Path(f"/proc/{self.pid}/ns/net").open() as namespace:
                assert ctypes.CDLL(None).setns(namespace.fileno(), 0) == 0
            return socket.socket(socket.AF_INET, kind)

        # A thread of its own, which stays in the namespace and then ends.
        with ThreadPoolExecutor(1) as thread:
            made = self._stack.enter_context(thread.submit(make).result())
        made.bind((address, port))
        return made


class Internet(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        for name in ("unshare", "nsenter", "ip", "nft", "turnserver", "turnutils_uclient"):
            program(name)
        if subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode:
            pytest.skip("It needs the right to make network namespaces")
        self.folder = folder

    def build(self):
        self.core = Namespace(self)
        self.core.sh(
            "ip link add name core type bridge",
            "ip addr add 203.0.113.1/24 dev core",
            "ip link set dev core up",
        )
        sites = [self._site(number, f"192.168.{number}") for number in (21, 22)]
        self.routers, self.homes = zip(*sites, strict=True)
        forwards = "".join(
            f'iifname "wan" {"udp" if "udp" in port else "tcp"} dport {port.split(":")[0]}'
            " dnat to 172.18.0.2;"
            for port in COTURN["ports"]
        )
        self.gateway, self.relay = self._site(10, "172.18.0", forwards)
        return self

    def start_relay(self, **changes):
        given = SETTINGS | changes
        own = {k: VARIABLE.sub(lambda m: given[m[1]], v) for k, v in COTURN["environment"].items()}
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        settings, log = environment(PATH=path, **own), self.folder / "coturn.log"
        with log.open("w") as file:
            how = {"env": settings, "cwd": self.folder, "stdout": file, "stderr": file}
            process = self.relay.start(COTURN["command"], **how)
        self.wait_for_relay()
        return process

    def wait_for_relay(self):
        check = [*self.relay.enter, sys.executable, *COTURN["healthcheck"]["test"][2:]]
        wait_until(lambda: subprocess.run(check, capture_output=True).returncode == 0, 90)

    def _site(self, number, subnet, forwards=""):
        router, host = Namespace(self), Namespace(self)
        self.core.sh(
            f"ip link add name to{number} type veth peer name wan netns {router.pid}",
            f"ip link set dev to{number} master core up",
        )
        router.sh(
            f"ip link add name lan type veth peer name eth0 netns {host.pid}",
            f"ip addr add 203.0.113.{number}/24 dev wan",
            f"ip addr add {subnet}.1/24 dev lan",
            "ip link set dev wan up",
            "ip link set dev lan up",
            "echo 1 > /proc/sys/net/ipv4/ip_forward",
            "nft -f -",
            input=(NAT % forwards).encode(),
        )
        host.sh(
            f"ip addr add {subnet}.2/24 dev eth0",
            "ip link set dev eth0 up",
            f"ip route add default via {subnet}.1",
        )
        return router, host
