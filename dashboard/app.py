"""What `streamlit run` starts: the pages, and the routes that feed their live charts."""

import asyncio
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from streamlit import config

from dashboard import network, upkeep
from dashboard.compiling import COMPILER
from dashboard.live.load import MEMORY
from dashboard.live.routes import routes
from engine.core.blas import one_blas_thread

_CLASS_UPLOAD_MEGABYTES = 10  # reading a file takes tens of times its size


def _prepare_for_a_class() -> None:
    MEMORY.limited = True
    upload = min(_CLASS_UPLOAD_MEGABYTES, st.get_option("server.maxUploadSize"))
    config.set_option("server.maxUploadSize", upload)
    config.set_option("client.showErrorDetails", "type")  # a traceback names the host's folders


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # A kernel's thread needs the interpreter lock for a moment between slices. Waiting the usual
    # 5 ms for it, while a frame is drawn, would cost a fifth of the run's time.
    sys.setswitchinterval(0.0005)
    network.stay_offline()
    if network.open_to_network():
        _prepare_for_a_class()
    with COMPILER.running(), one_blas_thread():
        threading.Thread(target=upkeep.load_labs, daemon=True).start()
        tidying = asyncio.create_task(upkeep.keep_tidy())
        print(network.welcome(), flush=True)
        try:
            yield
        finally:
            tidying.cancel()


app = st.App(Path(__file__).with_name("shell.py"), routes=routes(), lifespan=lifespan)
