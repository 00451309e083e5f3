"""`rehab relay-config`, which prints coturn's configuration for video visits."""

import re
import socket
from ipaddress import IPv4Address

import click

from motion.errors import InputError

_SECRET = re.compile(r"[\w+/=.~-]{16,}", re.ASCII)
_CONFIGURATION = """\
# Made by `rehab relay-config`.
listening-port=3478
listening-ip=%(own)s
listening-ip=127.0.0.1
relay-ip=%(own)s
%(external)srealm=%(realm)s
fingerprint
use-auth-secret
static-auth-secret=%(secret)s

# Both ends of a call use this relay, so it passes packets to nobody but itself.
denied-peer-ip=0.0.0.0-255.255.255.255
denied-peer-ip=::1-ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff
allowed-peer-ip=%(own)s
no-multicast-peers
no-tcp-relay

# Calls are encrypted from end to end already.
no-tls
no-dtls
no-cli
no-software-attribute
# These make its answers larger, which helps whoever forges a sender.
no-rfc5780
no-stun-backward-compatibility
log-file=stdout"""


@click.command("relay-config")
@click.argument("host", envvar="REHAB_HOSTS")
@click.option(
    "--address",
    type=IPv4Address,
    metavar="IPV4",
    help="This machine's own address, at which calls arrive. Default: that of its default route.",
)
@click.option("--secret", envvar="REHAB_TURN_SECRET", default="", hidden=True)
def relay_config(host: str, address: IPv4Address | None, secret: str) -> None:
    """Print a turnserver.conf that lets video visits connect between homes.

    HOST is the first name in REHAB_HOSTS, which is the default. REHAB_TURN_SECRET must be set as it
    is for the server, and is in what is printed.
    """
    if not _SECRET.fullmatch(secret):
        raise InputError(
            "REHAB_TURN_SECRET must be at least 16 letters and digits. "
            "Make one with: openssl rand -hex 32"
        )
    name, own = _first_name(host), address or _own_address()
    if own.is_loopback or own.is_unspecified:
        raise InputError(f"No other machine can reach {own}. Give this one's network address.")
    public = _address_of(name)
    # Without it calls still connect, but their pages are shown the internal address.
    is_behind_nat = public and public != own and not public.is_loopback
    external = f"external-ip={public}/{own}\n" if is_behind_nat else ""
    click.echo(_CONFIGURATION % {"own": own, "external": external, "realm": name, "secret": secret})


def _first_name(hosts: str) -> str:
    first = next(iter(hosts.replace(",", " ").split()), "")
    if not re.fullmatch(r"[A-Za-z0-9.-]+(:\d{1,5})?", first):
        raise InputError(f"{first!r} must be like rehab.example.org, with no https://.")
    return first.partition(":")[0]


def _own_address() -> IPv4Address:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            # It only looks up the route, and sends nothing.
            probe.connect(("192.0.2.1", 9))
        except OSError:
            raise InputError("This machine has no default IPv4 route. Give --address.") from None
        return IPv4Address(probe.getsockname()[0])


def _address_of(name: str) -> IPv4Address | None:
    try:
        return IPv4Address(socket.gethostbyname(name))
    except (OSError, UnicodeError):
        return None
