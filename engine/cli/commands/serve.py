import importlib.util
import runpy
import sys
from pathlib import Path
from typing import Annotated

import typer

from engine.formats.library import offer


def serve(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: the first free one from 8501.")
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on; 0.0.0.0 opens it to your network.")
    ] = "localhost",
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder of instances to offer by name.")
    ] = None,
) -> None:
    """Start the dashboard."""
    if data is not None:
        offer(data)
    # Found, not imported: the engine does not depend on the dashboard.
    script = importlib.util.find_spec("dashboard.app")
    assert script is not None
    sys.argv = ["streamlit", "run", str(script.origin), "--server.address", host]
    if port is not None:
        sys.argv += ["--server.port", str(port)]
    runpy.run_module("streamlit", run_name="__main__")
