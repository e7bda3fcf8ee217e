"""The binary frame format, which `assets/wire.js` reads.

Four bytes give the length of a JSON header. NumPy arrays follow it as raw, aligned bytes, and stand
in the header as {"$array": [type, offset, shape]}.
"""

import json
import struct
from collections.abc import Mapping
from typing import Any

import numpy as np

_ALIGNMENT = 8
_KEPT_TYPES = {
    np.dtype(name): name
    for name in ("int8", "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64")
}


def encode(message: Any) -> bytes:
    body = bytearray()

    def plain(value: Any) -> Any:
        """For what the JSON encoder does not know."""
        if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.ndim in (1, 2):
            if value.dtype not in _KEPT_TYPES:
                value = value.astype(np.uint8 if value.dtype.kind == "b" else np.float64)
            body.extend(bytes(-len(body) % _ALIGNMENT))
            offset = len(body)
            body.extend(value.tobytes())
            return {"$array": [_KEPT_TYPES[value.dtype], offset, value.shape]}
        return dict(value) if isinstance(value, Mapping) else value.tolist()

    text = json.dumps(message, separators=(",", ":"), default=plain)
    if "NaN" in text or "Infinity" in text:  # which JSON does not have
        text = json.dumps(json.loads(text, parse_constant=lambda _: None), separators=(",", ":"))
    header = text.encode()
    header += b" " * (-(len(header) + 4) % _ALIGNMENT)
    return struct.pack("<I", len(header)) + header + bytes(body)


def bundle(parts: list[bytes]) -> bytes:
    """Several encoded messages as one, each after its length."""
    return b"".join(
        struct.pack("<II", len(part), 0) + part + bytes(-len(part) % _ALIGNMENT) for part in parts
    )
