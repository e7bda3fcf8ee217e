"""A small instance as text for a link: its JSON file, through zlib, in URL-safe Base64.

zlib's own checksum, at the very end, shows whether the text arrived whole.
"""

import base64
import json
import zlib
from weakref import WeakKeyDictionary

from engine.core import documents
from engine.core.errors import InputError
from engine.core.instance import Instance

MAX_CHARACTERS = 6000
MAX_JSON_BYTES = 2**18
_NAME = "The instance in the link"

_packed: WeakKeyDictionary[Instance, str | None] = WeakKeyDictionary()


def pack(instance: Instance) -> str | None:
    """None if the instance is too large for a link."""
    if instance not in _packed:
        _packed[instance] = _pack(instance)
    return _packed[instance]


def _pack(instance: Instance) -> str | None:
    if sum(array.size for array in instance.content()) > MAX_JSON_BYTES:
        return None
    data = json.dumps(documents.instance_to_document(instance), separators=(",", ":")).encode()
    text = base64.urlsafe_b64encode(zlib.compress(data, 9)).decode().rstrip("=")
    return text if len(data) <= MAX_JSON_BYTES and len(text) <= MAX_CHARACTERS else None


def unpack(text: str) -> Instance:
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(base64.urlsafe_b64decode(text + "=="), MAX_JSON_BYTES + 1)
    except (ValueError, zlib.error):
        data = b""
    if len(data) > MAX_JSON_BYTES:
        raise InputError(f"{_NAME} is larger than a link may hold. Ask for it as a file.")
    if not stream.eof:
        raise InputError(f"{_NAME} is cut short or damaged. Ask for the link again.")
    document = documents.parse_json(data.decode(errors="replace"), _NAME)
    return documents.instance_from_document(document, _NAME)
