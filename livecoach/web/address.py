"""Where the stand listens, and the secret that lets a page in."""

import ipaddress
import secrets
import socket
from dataclasses import dataclass, field

from livecoach.errors import DeviceError

LOOPBACK = "127.0.0.1"
HOME_NETWORK = "auto"
"""Given in place of an address for the tablet, this means whichever this computer has on a private network."""
_TOKEN_BYTES = 16
_HOME_RANGES = [ipaddress.ip_network(each) for each in ("192.168.0.0/16", "10.0.0.0/8", "172.16.0.0/12")]
"""The private networks, likeliest first: the last two are also where VPNs and containers live."""


@dataclass(frozen=True)
class Address:
    port: int
    tablet_host: str | None = None
    token: str = field(default_factory=lambda: secrets.token_urlsafe(_TOKEN_BYTES))

    @property
    def url(self) -> str:
        return self._url_at(LOOPBACK)

    @property
    def tablet_url(self) -> str | None:
        return self._url_at(self.tablet_host) if self.tablet_host else None

    @property
    def hosts(self) -> set[str]:
        """All that a request may give as its Host."""
        return {f"{host}:{self.port}" for host in (LOOPBACK, "localhost", self.tablet_host) if host}

    def _url_at(self, host: str) -> str:
        return f"http://{host}:{self.port}/{self.token}/"


def listen(tablet: str | None) -> tuple[Address, list[socket.socket]]:
    """Take a free port on the loopback address, and the same one on the tablet's if that is asked for."""
    other = tablet_host(tablet) if tablet else None
    sockets: list[socket.socket] = []
    port = 0
    for host in dict.fromkeys((other or LOOPBACK, LOOPBACK)):
        try:
            sockets.append(socket.create_server((host, port)))
        except OSError as error:
            for each in sockets:
                each.close()
            raise DeviceError(
                f"The music stand cannot listen at {host}: {str(error.strerror).split(' (')[0]}. Check that this"
                " computer has that address, and that no firewall forbids it."
            ) from None
        sockets[-1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # a mark is a few bytes, and must not wait
        port = sockets[-1].getsockname()[1]
    return Address(port, other), sockets


def tablet_host(asked: str) -> str:
    if asked == HOME_NETWORK:
        return _on_the_home_network()
    try:
        address = ipaddress.IPv4Address(asked)
    except ValueError:
        address = None
    if not address or not (address.is_loopback or any(address in each for each in _HOME_RANGES)):
        raise DeviceError(
            f"{asked} is not an address on a home network. Give one like 192.168.1.20, or --tablet alone."
        )
    return str(address)


def _on_the_home_network() -> str:
    import ifaddr

    own = [str(each.ip) for adapter in ifaddr.get_adapters() for each in adapter.ips if each.is_IPv4]
    for network in _HOME_RANGES:
        for host in own:
            if ipaddress.ip_address(host) in network:
                return host
    raise DeviceError("This computer is on no home network, so a tablet cannot reach it. Join the tablet's Wi-Fi.")
