"""The HTTP front end, put together."""

import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline

from app import openapi
from app.access import BrowserGuard
from app.owners import Keyring
from app.problems import answer_with_problems
from app.routes import comparisons, files, jobs, results, system
from app.routes.dashboard import serve_dashboard
from app.waiting import Endings
from schemas.settings import Settings
from workers.broker.broker import Broker
from workers.broker.reaper import Reaper
from workers.broker.takeover import Takeover

DESCRIPTION = """\
Samples polytopes (`mhar`), solves linear systems by Monte Carlo (`multiway`), and samples or
optimises binary, discrete and continuous targets (`pns`).

Upload any files, submit a job, wait for it, then read its result and download its arrays.
Errors are RFC 9457 problems with a stable `code`.
"""


def create_app(settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        stop = threading.Event()
        app.state.broker = broker = Broker(settings)
        app.state.endings = Endings(broker, stop)
        app.state.keyring = keyring = Keyring(settings)
        app.state.takeover = Takeover(broker, keyring.owners, keyring.heirs)
        app.state.takeover.start(stop)
        Reaper(broker).start(stop)
        yield
        stop.set()

    app: FastAPI = FastAPIOffline(
        title="manywalks",
        version=version("manywalks"),
        description=DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    for routes in (files, jobs, results, comparisons, system):
        app.include_router(routes.router)
    serve_dashboard(app)
    answer_with_problems(app)
    openapi.install(app)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST", "DELETE"],
            allow_headers=["*"],
            expose_headers=["Location", "Retry-After", "Content-Range", "Content-Disposition"],
        )
    app.add_middleware(BrowserGuard, settings=settings)
    return app
