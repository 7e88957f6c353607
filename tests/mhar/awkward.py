"""Generated polytopes and densities that are awkward to sample, with their exact means."""

import numpy as np
from scipy import stats
from scipy.linalg import null_space

from tests.mhar.bodies import box, job, planted, simplex
from tests.support.awkward import Case, errors_off, in_turn


def _case(family, random, problem, mean, allowance=0.0, **options):
    """`allowance` is how far the problem, as it was typed, may be from the one that was meant."""

    def misfit(result, _):
        errors = np.array(result["standard_error"], float) + allowance
        return errors_off(result["mean"], mean, errors)

    return Case(family, job(problem, int(random.integers(2**31)), **options), misfit)


def formula(terms):
    return {"type": "expression", "log_density": " + ".join(terms)}


def dirichlet(alphas):
    return formula(f"({alpha - 1})*log(x{i})" for i, alpha in enumerate(alphas))


def bell(centre, sd):
    """The logarithm of a Gaussian density, but for a factor that depends only on the dimension."""
    squares = " + ".join(f"((x{i} - ({at}))/{sd})^2" for i, at in enumerate(centre))
    return f"{-len(centre) * np.log(sd)} - ({squares})/2"


def mean_on_grid(log_density, low, high):
    x = np.linspace(low, high, 200_001)
    x = (x[1:] + x[:-1]) / 2
    heights = log_density(x)
    return np.average(x, weights=np.exp(heights - heights.max()))


def bad_scales(random):
    shape = random.integers(1, 7), random.integers(4), random.uniform(3, 9)
    body = planted(random.integers(2**31), *shape, offset=10 ** random.uniform(0, 3))
    return _case("bad scales", random, body.problem, body.mean, 1e-9 * np.abs(body.mean).min())


def _diet(random):
    """Shares that sum to 1, and so to the last row, but for their rounding. It is a segment."""
    foods = random.integers(4, 8)
    shares = (random.dirichlet(np.ones(foods - 1), foods).T + np.eye(foods - 1, foods)) / 2
    shares /= shares.sum(axis=0)
    inside, (along,) = random.dirichlet(np.full(foods, 5.0)), null_space(shares).T
    ends = -inside / along
    mean = inside + along * (ends[ends > 0].min() + ends[ends < 0].max()) / 2
    table = np.column_stack([shares, shares @ inside])
    table = table.round(6) if random.random() < 0.5 else table.astype(np.float32)
    rows, sides = [*table[:, :-1].tolist(), [1] * foods], [*table[:, -1].tolist(), 1]
    return {"type": "polytope", "A_eq": rows, "b_eq": sides, "bounds": [0, 1]}, mean


def near_dependence(random):
    problem, mean = _diet(random)
    if random.random() < 0.7:
        return _case("near dependence", random, problem | {"tolerance": 1e-4}, mean, 1e-5)
    case = _case("near dependence, no tolerance", random, problem, mean, 1e-5)

    def misfit(result, array):
        warned = any(warning["code"] == "nearly_dependent" for warning in result["warnings"])
        return 0.0 if warned else case.misfit(result, array)

    return Case(case.family, case.request, misfit, declines=("infeasible",))


def thin_bodies(random):
    """A turned box. The draws must fill its thin sides too, which no variable's mean shows."""
    d = random.integers(2, 9)
    turn, widths = stats.ortho_group.rvs(d, random_state=random), 10 ** random.uniform(-9, 0, d)
    low = random.normal(size=d)
    rows, sides = np.vstack([turn, -turn]), np.append(low + widths, -low)
    problem = {"type": "polytope", "A_ub": rows.tolist(), "b_ub": sides.tolist()}

    def misfit(result, array):
        across = (array("samples") @ turn.T - low) / widths - 0.5
        error = (12 * result["diagnostics"]["min_ess"]) ** -0.5
        spread = errors_off(np.abs(across).mean(axis=(0, 1)), 0.25, error)
        return max(
            spread, errors_off(result["mean"], (low + widths / 2) @ turn, result["standard_error"])
        )

    return Case("thin bodies", job(problem, int(random.integers(2**31))), misfit)


def far_or_narrow(random):
    """Gaussians that are up to a million times narrower than the box, or far outside it."""
    d = random.integers(1, 7)
    sd = 10 ** random.uniform(-6, 0, d)
    centre = np.where(random.random(d) < 0.5, random.random(d), -sd * random.uniform(0, 300, d))
    mean = stats.truncnorm.mean(-centre / sd, (1 - centre) / sd, centre, sd)
    rows = [{"terms": {f"x{i}": 1}, "mean": centre[i], "sd": sd[i]} for i in range(d)]
    density = [
        {"type": "gaussian", "mean": centre.tolist(), "covariance": (sd**2).tolist()},
        {"type": "measurements", "measurements": rows},
        formula(f"-((x{i} - ({centre[i]}))/{sd[i]})^2/2" for i in range(d)),
    ][random.integers(3)]
    problem, mean = box(*[(0, 1)] * (d + 1)), np.append(mean, 0.5)
    if density["type"] == "gaussian":
        problem, mean = box(*[(0, 1)] * d), mean[:-1]
    return _case("far or narrow densities", random, problem, mean, density=density)


def dirichlet_priors(random):
    alphas = 10 ** random.uniform(-0.5, 2.5, random.integers(2, 9))
    problem, mean = simplex(len(alphas)), alphas / alphas.sum()
    return _case("Dirichlet priors", random, problem, mean, density=dirichlet(alphas))


def kinks_and_holes(random):
    """A cusp, a step, and a logarithm that exists on part of the box only."""
    at, rate, step, hole = random.uniform([-2, 1, -3, -2], [2, 300, 3, 2])
    terms = [f"-{rate}*abs(x0 - ({at}))", f"({step})*floor(x1)", f"log(x2 - ({hole}))"]
    mean = [
        mean_on_grid(lambda x: -rate * np.abs(x - at), -3, 3),
        mean_on_grid(lambda x: step * np.floor(x), -3, 3),
        hole + (3 - hole) * 2 / 3,
    ]
    problem = box(*[(-3, 3)] * 3)
    return _case("kinks and holes", random, problem, mean, density=formula(terms))


def mixtures(random):
    d, count = random.integers(1, 5), random.integers(2, 5)
    centres, sds = random.uniform(-7, 7, (count, d)), 10 ** random.uniform(-3, -0.3, count)
    weights = random.dirichlet(np.full(count, 3.0))
    parts = [
        f"{np.log(w)} + {bell(at, sd)}" for w, at, sd in zip(weights, centres, sds, strict=True)
    ]
    density = formula([f"logaddexp({', '.join(parts)})"])
    return _case("mixtures", random, box(*[(-10, 10)] * d), weights @ centres, density=density)


def mirror_wells(random):
    """Squares are measured, so each variable has two wells; a slope makes one of them heavier."""
    d = random.integers(1, 4)
    wells = random.uniform([1, 3, -0.3], [3, 100, 0.3], (d, 3))
    terms = [f"-{a}*(x{i}^2 - {r * r})^2 + ({c})*x{i}" for i, (r, a, c) in enumerate(wells)]
    mean = [
        mean_on_grid(lambda x, r=r, a=a, c=c: c * x - a * (x * x - r * r) ** 2, -4, 9)
        for r, a, c in wells
    ]
    return _case("mirror wells", random, box(*[(-4, 9)] * d), mean, density=formula(terms))


def no_integral(random):
    alphas = np.append(random.uniform(-1, -0.02), random.uniform(1, 5, random.integers(1, 4)))
    request = job(simplex(len(alphas)), int(random.integers(2**31)), density=dirichlet(alphas))
    return Case("no integral", request, declines=("unbounded", "not_converged"))


FAMILIES = [
    bad_scales,
    near_dependence,
    thin_bodies,
    far_or_narrow,
    dirichlet_priors,
    kinks_and_holes,
    mixtures,
    mirror_wells,
    no_integral,
]


def cases(count, seed):
    return in_turn(FAMILIES, count, seed)
