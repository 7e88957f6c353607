"""Targets on which a sampler easily loses a mode or a tail, each with its exact answer."""

from functools import partial

import numpy as np
from scipy import stats
from scipy.optimize import brentq
from scipy.special import comb, softmax

from tests.pns import awkward_search
from tests.pns.exact import all_bits, density, request
from tests.support.awkward import Case, errors_off, in_turn

ALGORITHMS = ["auto", "auto", "auto", "pns", "partial_metropolis"]
SAMPLES = 2000


def misfit(mean, statistics, result, array):
    """Of the reported mean, and of each (event among the draws, its exact chance)."""
    draws, found = array("samples"), [0.0]
    if mean is not None:
        found.append(errors_off(result["mean"], mean, result["mean_standard_error"]))
    for statistic, exact in statistics:
        values = statistic(draws).astype(float)
        between = values.mean(axis=1).std(ddof=1) / np.sqrt(len(values))
        variance = max(values.var(), exact * (1 - exact))
        error = max(between, np.sqrt(variance / result["diagnostics"]["min_ess"]))
        found.append(errors_off(values.mean(), exact, error))
    return max(found)


def case(family, random, problem, mean, *statistics, declines=(), **options):
    if problem["type"] in ("continuous", "discrete"):
        options = {"algorithm": str(random.choice(ALGORITHMS))} | options
    body = request(problem, int(random.integers(2**31)), samples=SAMPLES, **options)
    known = partial(misfit, mean, statistics) if mean is not None or statistics else None
    return Case(family, body, known, declines=declines)


def over(d, text, **more):
    return density(text, " ".join(f"x{i}" for i in range(d)), **more)


def decades(random, low, high, size=None):
    return 10 ** random.uniform(low, high, size)


def above(axis, level):
    return lambda draws: draws[..., axis] > level


def normal_text(centre, sd):
    return " ".join(
        f"- ((x{i} - {c}) / {s})^2 / 2" for i, (c, s) in enumerate(zip(centre, sd, strict=True))
    )


def double_wells(random):
    """Up to 4,096 modes, tilted, about centres of their own."""
    d, terms, means, shares = int(random.choice([1, 1, 2, 5, 12])), [], [], []
    for i in range(d):
        centre = random.choice([0, 1]) * random.normal() * decades(random, 0, 3)
        radius, sharpness = decades(random, -2, 2), decades(random, 1.5, 3)
        tilt = random.choice([0, 1]) * random.normal()
        u = f"((x{i} - {centre}) / {radius})"
        terms.append(f"- ({sharpness} * ({u}^2 - 1))^2 + {tilt} * {u}")
        grid = np.add.outer([-1, 1], np.linspace(-6, 6, 1001) / sharpness).ravel()
        law = softmax(-((sharpness * (grid**2 - 1)) ** 2) + tilt * grid)
        means.append(centre + radius * law @ grid)
        shares.append((above(i, centre), law[grid > 0].sum()))
    return case("double wells", random, over(d, " ".join(terms)), means, *shares)


def mirrored_subset(random):
    """Some variables can change sign, but only all together."""
    d = int(random.integers(3, 15))
    order, size = random.permutation(d), int(random.integers(2, d))
    centres, sd = random.choice([-1, 1], d) * random.uniform(2, 20, d), decades(random, -2.5, -1)
    lead = order[0]
    terms = [f"- ((x{lead}^2 - {centres[lead] ** 2}) / {10 * sd})^2"]
    terms += [f"- ((x{lead} * x{i} - {centres[i]}) / {sd})^2" for i in order[1:size]]
    terms += [f"- ((x{i} - {centres[i]}) / {sd})^2" for i in order[size:]]
    terms += [f"- (x{i} / 100)^2" for i in order[:size]]
    centres[order[:size]] = 0
    return case("mirror images", random, over(d, " ".join(terms)), centres, (above(lead, 0), 0.5))


def labels(random):
    """The means of a mixture fitted to data, which may stand in any order."""
    d, sd = int(random.integers(2, 5)), decades(random, -2, -0.7)
    data = random.normal() * 30 + np.cumsum(random.uniform(3, 10, d))
    parts = [[f"-((x{i} - {y}) / {sd})^2 / 2" for i in range(d)] for y in data]
    text = " + ".join(f"logaddexp({', '.join(part)})" for part in parts)
    ordered = (lambda draws: draws[..., 0] < draws[..., 1], 0.5)
    problem = over(d, text, bounds=[data[0] - 100, data[-1] + 100])
    return case("permutations", random, problem, np.full(d, data.mean()), ordered)


def far_mixture(random):
    """Components of unequal widths and weights, up to 10⁸ of their widths apart."""
    d, count = int(random.choice([1, 2, 3, 6, 10])), int(random.integers(2, 7))
    unit = decades(random, -3, 3)
    centres = unit * decades(random, 1, 5, (count, 1)) * random.normal(size=(count, d))
    sds = unit * decades(random, -3, 0, (count, 1)) * decades(random, -0.5, 0.5, (count, d))
    weights = softmax(random.uniform(0, 3, count))
    heights = np.log(weights) - np.log(sds).sum(axis=1)
    parts = [f"{h} {normal_text(c, s)}" for h, c, s in zip(heights, centres, sds, strict=True)]
    text = f"logaddexp({', '.join(parts)})"
    if random.random() < 0.4:
        text = "log(" + " + ".join(f"exp({part})" for part in parts) + ")"
    level = centres[:, 0].mean()
    share = weights @ stats.norm.sf(level, centres[:, 0], sds[:, 0])
    return case("far mixtures", random, over(d, text), weights @ centres, (above(0, level), share))


def spike_and_slab(random):
    d, weight = int(random.choice([1, 2, 5])), random.uniform(0.05, 0.95)
    spike, slab = decades(random, -5, -2, d), decades(random, 0, 3, d)
    centre = random.normal(size=d) * slab * random.choice([0, 1])
    parts = [
        f"{np.log(share) - np.log(sd).sum()} {normal_text(middle, sd)}"
        for share, middle, sd in ((weight, np.zeros(d), spike), (1 - weight, centre, slab))
    ]
    outside = (1 - weight) * stats.norm.sf(10 * spike[0], centre[0], slab[0])
    problem, mean = over(d, f"logaddexp({', '.join(parts)})"), (1 - weight) * centre
    return case("spike and slab", random, problem, mean, (above(0, 10 * spike[0]), outside))


def shelf(random):
    """A plateau that only a weak prior ends."""
    level, prior = random.uniform(2, 4.5), decades(random, 2, 4)
    grid = np.concatenate([np.linspace(-8 * prior, -20, 20_000), np.linspace(-20, 4, 20_000)])
    heights = -((np.exp(grid) - level) ** 2) / 2 - (grid / prior) ** 2 / 2
    law = softmax(heights + np.log(np.gradient(grid)))
    problem = over(1, f"-(exp(x0) - {level})^2 / 2 - (x0 / {prior})^2 / 2")
    return case("low shelves", random, problem, [law @ grid], (above(0, 0), law[grid > 0].sum()))


def rings(random):
    centre, inner = random.normal(size=2) * decades(random, -1, 2), decades(random, -1, 1)
    outer, sd, weight = (
        inner * random.uniform(2, 8),
        inner * decades(random, -2.3, -1.3),
        random.uniform(0.2, 0.8),
    )
    radius = f"sqrt((x0 - {centre[0]})^2 + (x1 - {centre[1]})^2)"
    parts = [
        f"{np.log(share / r)} - (({radius} - {r}) / {sd})^2 / 2"
        for share, r in ((weight, inner), (1 - weight, outer))
    ]
    within = (lambda draws: np.linalg.norm(draws - centre, axis=-1) < (inner + outer) / 2, weight)
    return case("rings", random, over(2, f"logaddexp({', '.join(parts)})"), centre, within)


def periodic(random):
    """Deep wells between bounds, or under a wide normal envelope."""
    d, boxed = int(random.choice([1, 1, 2, 3])), random.random() < 0.5
    depth, pace, wells = decades(random, 1, 2.7), decades(random, -1, 2), decades(random, 0.3, 1.5)
    span, centre = wells * 2 * np.pi / pace, random.normal() * 10 / pace
    grid = centre + span * np.linspace(-1, 1, 400_001) * (1 if boxed else 7)
    law = softmax(depth * np.cos(pace * grid) - (0 if boxed else ((grid - centre) / span) ** 2 / 2))
    text = " + ".join(f"{depth} * cos({pace} * x{i})" for i in range(d))
    problem = over(d, text, bounds=[grid[0], grid[-1]])
    if not boxed:
        problem = over(d, f"{text} {normal_text([centre] * d, [span] * d)}")
    share = (above(0, centre + span / 2), law[grid > centre + span / 2].sum())
    return case("periodic", random, problem, np.full(d, law @ grid), share)


def heavy_tails(random):
    """Two Student densities, far apart. Their mean may not exist, so shares are compared."""
    freedom, weight = random.choice([1, 1.5, 2, 3, 5]), random.uniform(0.2, 0.8)
    scales = decades(random, -2, 1, 2)
    centres = np.array([0, scales.max() * decades(random, 1, 4)]) + random.normal()
    weights = np.array([weight, 1 - weight])
    parts = [
        f"{w / s} / (1 + ((x0 - {c}) / {s})^2 / {freedom})^{(freedom + 1) / 2}"
        for w, c, s in zip(weights, centres, scales, strict=True)
    ]
    levels = (centres.mean(), centres[0] - 10 * scales[0])
    shares = [(above(0, x), weights @ stats.t.sf(x, freedom, centres, scales)) for x in levels]
    mean = [weights @ centres] if freedom > 2 else None
    return case("heavy tails", random, over(1, f"log({' + '.join(parts)})"), mean, *shares)


def skewed(random):
    """A pole at the bound, a long tail to one side, or both."""
    scale, shape = decades(random, -4, 4), decades(random, -0.8, 0)
    sd, index = random.uniform(0.5, 2.5), random.uniform(1.2, 5)
    text, law = [
        (f"{shape - 1} * log(x0) - x0 / {scale}", stats.gamma(shape, scale=scale)),
        (f"-log(x0) - (log(x0 / {scale}) / {sd})^2 / 2", stats.lognorm(sd, scale=scale)),
        (f"-{index + 1} * log1p(x0 / {scale})", stats.lomax(index, scale=scale)),
    ][random.integers(3)]
    shares = [(above(0, law.isf(share)), share) for share in (0.05, 0.9)]
    declines = () if np.isfinite(law.var()) else ("infinite_variance",)
    problem = over(1, text, bounds=[0, None])
    return case("skewed", random, problem, [law.mean()], *shares, declines=declines)


def bad_scales(random):
    """A chain of strongly correlated variables, in units far apart."""
    d = int(random.integers(2, 7))
    units, link = decades(random, -6, 6, d), decades(random, -3, -1)
    centres = units * random.normal(size=d) * decades(random, 0, 3, d)
    u = [f"(x{i} - {centres[i]}) / {units[i]}" for i in range(d)]
    terms = [f"- (({u[i]} - {u[i - 1]}) / {link})^2 / 2" for i in range(1, d)]
    problem = over(d, f"-({u[0]})^2 / 2 {' '.join(terms)}")
    share = (above(0, centres[0] + units[0]), stats.norm.sf(1))
    return case("bad scales", random, problem, centres, share)


def flat_tail(random):
    depth, slope, level = decades(random, 1, 4), random.normal(), random.uniform(5, 100)
    bell = "-x0^2 - x1^2"
    text = random.choice(
        [
            f"-(exp(x0) - {level})^2 / 2 - x1^2",
            f"logaddexp({bell}, -{depth})",
            f"logaddexp({bell}, -{depth} - {level} * (x1 - {slope} * x0)^2)",
            f"max({bell}, -{depth} - x1^2 - log(1 + abs(x0)))",
            f"-{depth} * (tanh(x0) - 0.3)^2 - (x1 - {slope} * x0)^2",
            f"{level} * cos(x0) - x1^2",
            f"-{level} * (x0 * x1 - 2)^2",
        ]
    )
    return case("flat tails", random, over(2, str(text)), None, declines=("unbounded", "flat_tail"))


def ferromagnet(random):
    """Cold, with all spins coupled, and a field that makes one side up to 50 times likelier."""
    n, coupling = int(random.integers(10, 80)), random.uniform(1.5, 4)
    field, ups = random.uniform(-2, 2) / n, np.arange(n + 1)
    sums = 2 * ups - n
    counts = np.log(comb(n, ups))
    law = softmax(counts + coupling * (sums**2 - n) / (2 * n) - field * sums)
    J = -coupling / n * np.triu(np.ones((n, n)), 1)
    problem = {"type": "ising", "h": [field] * n, "J": J.tolist()}
    up = (lambda draws: draws.sum(axis=-1) > 0, law[sums > 0].sum())
    return case("cold ferromagnets", random, problem, np.full(n, law @ sums / n), up)


def narrow_basin(random):
    """A deep state with few ways in, against a wide basin of about the same weight."""
    n, pull, share = int(random.integers(16, 60)), random.uniform(1, 4), random.uniform(0.05, 0.95)
    ones = np.arange(n + 1)
    plain = np.log(comb(n, ones)) - pull * ones

    def excess(coupling):
        return softmax(plain + coupling * comb(ones, 2))[ones > n / 2].sum() - share

    Q = pull * np.eye(n) - brentq(excess, 0, 1) * np.triu(np.ones((n, n)), 1)
    full = (lambda draws: draws.sum(axis=-1) > n / 2, share)
    return case("narrow basins", random, {"type": "qubo", "Q": Q.tolist()}, None, full)


def mirror_states(random):
    """A cold spin glass without fields, in which every state has a twin."""
    n = int(random.integers(8, 15))
    J, spins = np.triu(random.normal(size=(n, n)), 1) * decades(random, 0, 1.5), 2 * all_bits(n) - 1
    law = softmax(-((spins @ J) * spins).sum(axis=1))
    agree = (lambda draws: draws[..., 0] == draws[..., 1], law[spins[:, 0] == spins[:, 1]].sum())
    problem = {"type": "ising", "J": J.tolist()}
    return case("mirror states", random, problem, np.zeros(n), agree)


def bottleneck(random):
    """A path of states, cut by a deep valley or by a move that is hardly ever proposed."""
    states = int(decades(random, 1, 3.3))
    cut, rare = int(states * random.uniform(0.5, 0.98)), decades(random, -2, -0.3)
    weights, chances = random.normal(size=states), np.full(states - 1, 0.5)
    if random.random() < 0.5:
        weights[cut - 1] = -decades(random, 1.5, 3)
    else:
        chances[cut - 1] = decades(random, -12, -6)
    weights[cut:] += np.log(rare * cut / (states - cut))
    lower, upper = [*range(states - 1)], [*range(1, states)]
    proposal = {"type": "coo", "shape": [states] * 2, "row": lower + upper, "col": upper + lower}
    problem = {"type": "discrete", "log_weights": weights.tolist()}
    problem["proposal"] = proposal | {"data": chances.tolist() * 2}
    law = softmax(weights)
    beyond = (above(0, cut - 0.5), law[cut:].sum())
    return case("bottlenecks", random, problem, [law @ np.arange(states)], beyond)


FAMILIES = [
    double_wells,
    mirrored_subset,
    labels,
    far_mixture,
    spike_and_slab,
    shelf,
    rings,
    periodic,
    heavy_tails,
    skewed,
    bad_scales,
    flat_tail,
    ferromagnet,
    narrow_basin,
    mirror_states,
    bottleneck,
    *awkward_search.FAMILIES,
]


def cases(count, seed):
    return in_turn(FAMILIES, count, seed)
