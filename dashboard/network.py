"""Who can reach the server, and keeping the server from reaching out."""

import ipaddress
import socket

import psutil
import streamlit as st
from streamlit import net_util
from streamlit.web.server.server_util import get_url

HOST_ONLY = "Only the computer that runs Optiscope can download, on a page opened as localhost."
_EVERYWHERE = ("", "0.0.0.0", "::")


def stay_offline() -> None:
    """Streamlit would ask the internet for this machine's address when it meets a foreign origin.

    Our own pages need neither lookup: their origin is the host that they connect to.
    """
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return host == "localhost"


def _host() -> str:
    return str(st.get_option("server.address") or "")


def open_to_network() -> bool:
    return not _is_loopback(_host())


def viewer_is_host() -> bool:
    """Whether the page is open on the server's own computer."""
    return _is_loopback(st.context.ip_address or "localhost")


def _network_addresses() -> list[str]:
    """Read from the interfaces, which takes no connection."""
    working = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = (
        ipaddress.IPv4Address(entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in working and entry.family == socket.AF_INET
    )
    return [str(ip) for ip in found if not (ip.is_loopback or ip.is_link_local)]


def welcome() -> str:
    host = _host()
    named = f"[{host}]" if ":" in host else host
    lines = [f"Optiscope is at {get_url('localhost' if host in _EVERYWHERE else named)}"]
    if open_to_network():
        addresses = _network_addresses() if host in _EVERYWHERE else [named]
        offer = " or ".join(map(get_url, addresses))
        lines.append(f"Give the class {offer}" if offer else "This computer is on no network.")
    return "\n".join([*lines, "Ctrl+C stops it."])
