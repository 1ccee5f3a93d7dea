"""Stored objects of the applications, among them a file that an earlier release wrote."""

import pickle
from pathlib import Path

from sage_jacobi import (
    BorcherdsProduct,
    JacobiForms,
    SpecialPicardGroup,
    WeaklyHolomorphicModularForms,
    gritsenko_lift,
)
from sage_jacobi.applications.pickles import FORMAT_VERSION, restore

import pytest
from sage.misc.latex import latex
from sage.misc.persist import load

SAMPLE = Path(__file__).parents[1] / "samples" / "applications_v1.sobj"


def objects():
    P = SpecialPicardGroup("U + U + (-8)", strict=True)
    space = WeaklyHolomorphicModularForms("-1/2", 1, 1)
    B = BorcherdsProduct(space.with_principal_part({1: {"-1/4": 1}}))
    return [
        P.modulo_hodge_class(),
        P.divisor(1, 4) / 3 - P.hodge_class(),
        P.relations(1)[0],
        B,
        B.divisor(),
        B.fourier_jacobi_coefficient("3/2"),
        gritsenko_lift(JacobiForms(4, 1).basis()[0]),
    ]


@pytest.mark.parametrize(
    "read", [lambda: pickle.loads(pickle.dumps(objects())), lambda: load(str(SAMPLE))]
)
def test_stored_objects_come_back(read):
    for found, expected in zip(read(), objects(), strict=True):
        assert found == expected
        assert (repr(found), latex(found)) == (repr(expected), latex(expected))
        assert r"\texttt" not in latex(found)


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match="upgrade"):
        restore(FORMAT_VERSION + 1, "relation")
