"""On a server's PYTHONPATH, this refuses and logs connections and lookups beyond the machine."""

import ipaddress
import sys


def _is_local(host):
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host in (None, "", "localhost")
    return address.is_loopback or address.is_unspecified


def _guard(event, arguments):
    if event in ("socket.connect", "socket.sendto", "socket.sendmsg"):
        host = arguments[1][0] if isinstance(arguments[1], tuple) else None
    elif event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        host = arguments[0]
    else:
        return
    if not _is_local(host):
        print(f"Refused to reach {host}", file=sys.stderr, flush=True)
        raise PermissionError(f"{host} is not this machine")


sys.addaudithook(_guard)
