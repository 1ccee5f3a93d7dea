"""The transformation law for S, in floating point and straight from its definition."""

import numpy as np


def s_law_error(form, weight, gram, tau=0.13 + 1.04j):
    """Return the relative error of f(-1/tau) = tau^k conj(rho(S)) f(tau) for a dictionary."""

    def value(z):
        terms = [[float(c) * e(float(m) * z) for m, c in each.items()] for each in form.values()]
        return np.array([sum(each) for each in terms]), max(sum(map(abs, each)) for each in terms)

    def e(x):
        return np.exp(2j * np.pi * x)

    labels = np.array(list(form), object)
    products = (labels @ np.array(gram.inverse().rows(), object) @ labels.T).astype(float)
    positive, negative = map(int, gram.__pari__().qfsign())
    s_matrix = e((positive - negative) / 8) / len(labels) ** 0.5 * e(products)
    (left, size), (right, _) = value(-1 / tau), value(tau)
    return abs(left - tau ** float(weight) * s_matrix @ right).max() / size
