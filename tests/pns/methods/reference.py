"""The paper's steps in plain NumPy, on one small QUBO, and the means to run a kernel beside them.

A state is a number whose bits are the variables. `u` is an iterator of uniform numbers.
"""

import numpy as np

from schemas.pns import PnsRequest
from tests.pns.exact import all_bits, numbered, qubo, qubo_values, random_qubo, request, shares
from workers.context import Context
from workers.pns.kernels.bundles import LAZINESS, Span
from workers.pns.methods.on_torch import OnTorch
from workers.pns.prepare.binary import narrowed
from workers.pns.problem.reading import read

N = 5
Q = random_qubo(1, 4, N).round() / 4  # running sums of quarters are exact, so ties stay ties
F = qubo_values(Q)
EVERY_BIT = np.arange(N)


def acceptance(x, bits, beta):
    """λ·min(1, π(y) / π(x)) for the flip of each of `bits`."""
    return LAZINESS * np.minimum(1, np.exp(beta * (F[x ^ (1 << bits)] - F[x])))


def metropolis_step(x, bits, beta, u):
    bit = bits[int(next(u) * len(bits))]
    return x ^ (1 << bit) if next(u) < acceptance(x, bit, beta) else x


def jump(x, bits, beta, u):
    sums = acceptance(x, bits, beta).cumsum()
    return x ^ (1 << bits[np.searchsorted(sums, next(u) * sums[-1])])


def holding_time(x, bits, beta, u):
    escape = acceptance(x, bits, beta).mean()
    return 1 + int(np.log(next(u)) / np.log1p(-escape))


def rejection_free_block(x, bits, beta, steps, u):
    while steps and (held := holding_time(x, bits, beta, u)) <= steps:
        x, steps = jump(x, bits, beta, u), steps - held
    return x


def systematic_set(block, size):
    return (block * size + np.arange(size)) % N


def random_sets(size, u):
    bits = EVERY_BIT.copy()
    while True:
        for j in range(size):
            other = j + int(next(u) * (N - j))
            bits[[j, other]] = bits[[other, j]]
        yield bits[:size].copy()


def step_matrix(bits, beta):
    """The law of one step of Metropolis, which is also that of its rejection-free form."""
    P = np.zeros((2**N, 2**N))
    for x in range(2**N):
        P[x, x ^ (1 << bits)] = acceptance(x, bits, beta) / len(bits)
    return P + np.diag(1 - P.sum(axis=1))


def xoshiro(state, turn, shift, last_turn):
    """The random bits of xoshiro++ generators, one for each column of `state`."""

    def rotated(x, left):
        return x << left | x >> (8 * x.itemsize - left)

    a, b, c, d = state
    while True:
        yield rotated(a + d, turn) + a
        c, d = c ^ a, d ^ b
        a, b, c, d = a ^ d, b ^ c, c ^ (b << shift), rotated(d, last_turn)


def uniforms(stream):
    """The numbers that a kernel will draw from this stream of four 64-bit words."""
    bits = xoshiro(stream.reshape(4, 1).copy(), 23, 17, 45)
    return ((int(one[0] >> 12) + 0.5) / 2**52 for one in bits)


def set_up(method_type, **options):
    parsed = PnsRequest.model_validate(request(qubo(Q), **options))
    model = narrowed(read(parsed, Context()), parsed.options, Context())
    return model, method_type.of(model, parsed.options)


def chains_at(model, method, states):
    """`states` is (chains, rungs)."""
    return method.chains_at(model, all_bits(N)[states], 0, "reference")


def states_after(model, method, chains, steps):
    method.advance(model, chains, Span(0, steps, steps, steps), Context())
    return numbered(chains.states)


def kernel_and_streams(model, method, steps):
    """Where the kernel takes a chain from each state, and the numbers that each chain drew."""
    chains = chains_at(model, method, np.arange(2**N)[:, None].repeat(method.rungs, axis=1))
    streams = [uniforms(stream) for stream in chains.streams]
    return states_after(model, method, chains, steps), streams


def torch_states(model, method, start, steps):
    method = OnTorch(method.algorithm, method.scheme, method.ladder)
    return states_after(model, method, chains_at(model, method, np.tile(start, (20_000, 1))), steps)


def misfit(states, law):
    """The largest error of a state's share of independent draws, in standard errors."""
    variance = (law * (1 - law) + 1 / len(states)) / len(states)
    return (np.abs(shares(states, len(law)) - law) / np.sqrt(variance)).max()
