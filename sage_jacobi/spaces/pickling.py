"""What ``save`` stores: a format version and the mathematics, as Python's own types.

Pickles name the functions ``load_...`` of this module, so these must stay where they are.
"""

from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..lattices.input import gram_matrix
from ..operators.coordinates import determined_by
from ..runtime.formats import check_version
from .kinds import Growth, Kind, Variables

VERSION = 1


def reduce_ambient(space: Any) -> tuple:
    """Describe a space by its kind, and by the weight, lattice and pole order of its components."""
    description = {
        "variables": space._kind.variables.value,
        "growth": space._kind.growth.name,
        "weight": str(space._component_weight),
        "gram": [list(map(int, row)) for row in space._discriminant.gram],
        "order": str(-space._lowest if space._has_poles() else 0),
        "field": None if space.base_ring() is QQ else space.base_ring(),
    }
    return load_ambient, (VERSION, description)


def load_ambient(version: int, description: dict) -> Any:
    check_version(version, VERSION)
    kind = Kind(Variables(description["variables"]), Growth[description["growth"]])
    gram = gram_matrix(matrix(ZZ, description["gram"]))
    ring = QQ if description["field"] is None else description["field"]
    return kind.space(QQ(description["weight"]), gram, -QQ(description["order"]), ring)


def reduce_part(whole: Any, method: str) -> tuple:
    """Describe a subspace by the public method that gives it."""
    return load_part, (VERSION, whole, method)


def load_part(version: int, whole: Any, method: str) -> Any:
    check_version(version, VERSION)
    return getattr(whole, method)()


def reduce_span(space: Any) -> tuple:
    """Describe a subspace by its basis."""
    ambient = space.ambient_space()
    return load_span, (VERSION, ambient, list(map(ambient, space.basis())))


def load_span(version: int, ambient: Any, forms: list) -> Any:
    check_version(version, VERSION)
    return ambient.span(forms)


def reduce_form(form: Any) -> tuple:
    """Describe a form by the terms of its components up to the valence bound, which determine it."""
    expansion = form._expansion
    terms = [
        (str(m), expansion.orbits.label(orbit), str(c) if expansion.ring is QQ else c)
        for (m, orbit), c in expansion.nonzero_terms()
    ]
    return load_form, (VERSION, form.parent(), terms)


def load_form(version: int, space: Any, listed: list) -> Any:
    check_version(version, VERSION)
    orbits, ring, terms = space._ambient._orbits, space.base_ring(), {}
    for m, r, c in listed:
        orbit, sign = orbits.locate(r)
        terms[QQ(m), orbit] = sign * ring(c)
    return space._form(determined_by(terms, orbits, space._ambient._component_weight, ring))
