"""Readies a body for a formula: its shape, and how often flights must feel the gradient."""

from dataclasses import replace

import numpy as np

from schemas.mhar import MharOptions
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.mhar.methods.hamiltonian import Hamiltonian
from workers.mhar.methods.protocol import Moves
from workers.mhar.methods.slices import Slices
from workers.mhar.methods.stepper import Chains
from workers.mhar.methods.table import method_for
from workers.mhar.prepare.formula.fitting import tilted
from workers.mhar.prepare.linear_programmes import too_delicate
from workers.mhar.prepare.shape import Shape, rounded
from workers.mhar.problem.body import AnyBody
from workers.mhar.problem.densities import Measurements, Quadratic
from workers.mhar.problem.formula import Formula, Tilt

# Up to this dimension slices are quicker than flights, whatever the formula.
FEW_DIMENSIONS = 12
TRIED = (2, 4, 8, 16, 32, 64, 128, 256)
CHAINS, FLIGHTS = 8, 5
# The share of accepted flights that is enough, and that below which slices take over.
ENOUGH, HOPELESS = 0.65, 0.3


def under_formula(
    body: AnyBody,
    shape: Shape,
    formula: Formula,
    polytope: PolytopeContents,
    options: MharOptions,
    context: Context,
) -> AnyBody:
    def under(gaussian: Quadratic) -> AnyBody:
        return rounded(shape, Measurements(gaussian), options, context)

    try:
        body = tilted(body, formula, polytope, under, context)
    except np.linalg.LinAlgError:
        raise too_delicate("find the shape of the density") from None
    if body.tilt is None:
        return body
    if not options.round:
        context.warn(
            "unused_option", "`round` is ignored: a formula is always sampled with rounding."
        )
    return _with_kicks(body, body.tilt, options, context)


def _with_kicks(body: AnyBody, tilt: Tilt, options: MharOptions, context: Context) -> AnyBody:
    only_flights = options.walk == "billiard" or not Slices.applies(body)
    only_slices = body.dimension <= FEW_DIMENSIONS or len(tilt.frames) > 1 or options.walk != "auto"
    if only_slices and not only_flights:
        return body
    points = np.zeros((CHAINS, body.coordinates))
    streams = Chains.at(points, [0, CHAINS], context.seed, "kicks").streams[0]
    for kicks in TRIED:
        context.progress("tuning", 0.0)
        trial = body.with_tilt(replace(tilt, kicks=kicks))
        method = method_for(trial, method_for(trial, Moves("billiard")).fitted())
        assert isinstance(method, Hamiltonian)
        # The first flights only leave the centre.
        chances = [method.step(points, streams)[0] for _ in range(FLIGHTS)][2:]
        if np.mean(chances) > ENOUGH:
            break
    return trial if only_flights or np.mean(chances) > HOPELESS else body
