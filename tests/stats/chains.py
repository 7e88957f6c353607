"""Chains with known properties."""

import numpy as np
from scipy.signal import lfilter


def autoregressive(shape, correlation, seed=0):
    """Stationary, standard normal; the autocorrelation time is (1 + c)/(1 − c)."""
    noise = np.random.default_rng(seed).standard_normal(shape)
    noise[:, 1:] *= np.sqrt(1 - correlation**2)
    return lfilter([1], [1, -correlation], noise, axis=1)
