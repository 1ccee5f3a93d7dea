"""Spaces computed by Brandon Williams's WeilRep (commit 8a27663), an unrelated algorithm.

Each line of the data holds a basis as rows over ``columns``: pairs of an exponent and a vector.
"""

import json
from pathlib import Path

from sage_jacobi import (
    WeaklyHolomorphicModularForms,
    WeilRepresentation,
    vector_valued_modular_forms_weakly_holomorphic,
)

import pytest
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

LINES = (Path(__file__).parent / "data" / "reference_spaces.jsonl").read_text().splitlines()


@pytest.mark.parametrize("case", list(map(json.loads, LINES)), ids=lambda case: case["name"])
def test_same_span(case):
    space = case["weight"], case["gram"], case["pole_order"]
    forms = vector_valued_modular_forms_weakly_holomorphic(*space, case["precision"])
    assert len(forms) == WeaklyHolomorphicModularForms(*space).dimension() == case["dimension"]
    label = WeilRepresentation(case["gram"]).label
    rows = [[form[label(r)][QQ(m)] for m, r in case["columns"]] for form in forms]
    assert matrix(QQ, rows).echelon_form() == matrix(QQ, [row.split() for row in case["basis"]])
