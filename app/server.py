"""Runs the front end under uvicorn."""

import gc
import socket

import uvicorn

from app.main import create_app
from schemas.settings import Settings

DRAIN_SECONDS = 3  # for downloads under way when the API is told to stop
KEEP_ALIVE_SECONDS = 75  # longer than most clients and proxies keep an idle connection


def run_api(settings: Settings, listener: socket.socket) -> None:
    app = create_app(settings)

    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            # Whoever waits for a job is answered now, rather than cut off.
            app.state.endings.stop.set()
            app.state.endings.wake_all()
            await super().shutdown(sockets)

    gc.freeze()  # or a full collection would pause every request for tens of milliseconds
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_keep_alive=KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=DRAIN_SECONDS,
    )
    Server(config).run([listener])
