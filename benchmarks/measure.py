"""Time one program on one case: ``python measure.py PROGRAM GROUP NUMBER SPANS TIMEOUT``.

Prints the seconds, the peak memory and the dimension as JSON. If SPANS is not empty, the
coefficients modulo a prime go to that file, in an order that all programs share.
"""

import json
import resource
import signal
import sys
import time
from importlib import import_module

from cases import GROUPS, Case

PRIME = 8388593


def ours(case: Case, weight, gram, algorithm: str | None):
    """Return a list of dictionaries, as the paper's functions do."""
    package = sys.modules["sage_jacobi"]
    if case.pole_order:
        function = package.vector_valued_modular_forms_weakly_holomorphic
        return function(weight, gram, case.pole_order, case.precision)
    if case.kind == "forms":
        return package.vector_valued_modular_forms(weight, gram, case.precision, algorithm)
    space = package.VectorValuedModularForms(weight, gram)
    if case.kind == "dimension":
        return range(space.dimension())
    if case.kind == "cusp":
        return space.cuspidal_subspace().fourier_expansions(case.precision, algorithm)
    form = space.basis()[0]
    if case.kind == "one form":
        return [form.fourier_expansion(case.precision)]
    return [form[case.precision, (0,) * gram.nrows()]]


def theirs(case: Case, weight, representation):
    if case.pole_order:
        function = representation.nearly_holomorphic_modular_forms_basis
        return function(weight, case.pole_order, case.precision)
    if case.kind == "cusp":
        return representation.cusp_forms_basis(weight, case.precision)
    return representation.modular_forms_basis(weight, case.precision)


def our_terms(form, gram):
    inverse = gram.inverse()
    for r, terms in form.items():
        dual = [sum(a * b for a, b in zip(row, r)) for row in inverse]
        yield dual, terms.items()


def their_terms(form, gram):
    for dual, offset, series in form.fourier_expansion():
        yield dual, ((n + offset, c) for n, c in zip(series.exponents(), series.coefficients()))


def residues(terms, precision: int) -> dict[str, int]:
    """Return the coefficients that do not vanish, by coset of the dual lattice and exponent."""
    return {
        f"{coset} {m}": int(c % PRIME)
        for dual, pairs in terms
        for coset in [[x - x.floor() for x in dual]]
        for m, c in pairs
        if c and m < precision
    }


def main(program: str, group: str, number: str, spans: str, timeout: str) -> None:
    case, is_peer = GROUPS[group][int(number)], program == "weilrep"
    if is_peer:
        import_module("sage.all")
    package = import_module("weilrep" if is_peer else "sage_jacobi")
    from sage.matrix.constructor import matrix
    from sage.rings.rational_field import QQ

    grams, weights = list(map(matrix, case.grams)), list(map(QQ, case.weights))
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    signal.signal(signal.SIGALRM, signal.SIG_DFL)  # so that it ends the process, even inside C
    signal.alarm(int(timeout))
    start, dimension, spaces = time.perf_counter(), 0, []
    for gram in grams:
        if is_peer:
            representation = package.WeilRep(gram)
            spaces = [theirs(case, weight, representation) for weight in weights]
        else:
            algorithm = None if program == "engine" else program
            spaces = [ours(case, weight, gram, algorithm) for weight in weights]
        dimension += sum(map(len, spaces))
    seconds = time.perf_counter() - start
    signal.alarm(0)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

    unit = 2**20 if sys.platform == "darwin" else 2**10
    figures = {"peak": peak / unit, "growth": (peak - before) / unit}
    print(json.dumps({"seconds": seconds, "dimension": dimension, **figures}), flush=True)
    if spans:
        terms = their_terms if is_peer else our_terms
        with open(spans, "w") as file:
            json.dump(
                [[residues(terms(f, gram), case.precision) for f in each] for each in spaces], file
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
