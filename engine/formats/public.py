"""Public benchmark instances by name: downloaded once, checked against a checksum, and cached.

`public.csv` has each file's address and SHA-256. Only these addresses are ever requested.
"""

import csv
import os
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path, PurePosixPath

from engine.core.documents import write_atomically
from engine.core.errors import InputError
from engine.core.instance import Instance
from engine.formats.detect import read_instance
from engine.formats.qaplib import write_instance
from engine.formats.source import Source
from engine.qap.instance import QapInstance
from engine.qap.taillard import SIZES, taillard

CACHE_VARIABLE = "OPTISCOPE_CACHE"
MIRROR_VARIABLE = "OPTISCOPE_MIRROR"
_HOST = "https://raw.githubusercontent.com"
_TIMEOUT_SECONDS = 20


@dataclass(frozen=True)
class PublicInstance:
    name: str
    problem: str
    collection: str
    address: str = ""  # on the host; empty for an instance that is generated
    sha256: str = ""

    @property
    def path(self) -> Path:
        import pooch

        folder = os.environ.get(CACHE_VARIABLE) or pooch.os_cache("optiscope")
        return Path(folder, PurePosixPath(self.address or f"{self.name}.dat").name)

    def _generated(self) -> QapInstance:
        return taillard(int(self.name.removeprefix("tai").removesuffix("a")))

    def load(self) -> Instance:
        """Without the network: an instance that needs a download must have been fetched."""
        if not self.address:
            return self._generated()
        if not self.path.is_file():
            raise InputError(
                f"{self.name} has not been downloaded yet. Run `optiscope fetch {self.name}`, or"
                " use Fetch in the sidebar."
            )
        return read_instance(Source.from_path(self.path), self.problem)

    def fetch(self) -> Path:
        """The file in the cache, downloaded first if it is missing or has been altered."""
        import pooch

        path = self.path
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot create {path.parent}: {error.strerror}. Set {CACHE_VARIABLE} to a folder."
            ) from None
        if not self.address:
            write_atomically(path, write_instance(self._generated()))
            return path
        url = f"{os.environ.get(MIRROR_VARIABLE, _HOST).rstrip('/')}/{self.address}"
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
        pooch.get_logger().setLevel("WARNING")
        try:
            pooch.retrieve(url, self.sha256, path.name, path.parent, downloader=downloader)
        except OSError as error:  # the errors of requests are among these
            status = getattr(getattr(error, "response", None), "status_code", None)
            reason = f"the server answered {status}" if status else "no connection could be made"
            if error.filename:
                reason = f"{error.filename} cannot be written"
            raise InputError(
                f"Could not download {self.name}: {reason}. Check that you are online, or get"
                f" {url} another way and open it as a file."
            ) from None
        except ValueError:
            raise InputError(
                f"The download of {self.name} does not match its checksum and was discarded."
                " Try again later."
            ) from None
        return path


@cache
def catalogue() -> dict[str, PublicInstance]:
    text = (resources.files("engine.formats") / "public.csv").read_text("utf-8")
    listed = [PublicInstance(**row) for row in csv.DictReader(text.splitlines())]
    listed += [PublicInstance(f"tai{n}a", "qap", "QAPLIB, generated") for n in SIZES]
    return {entry.name: entry for entry in listed}
