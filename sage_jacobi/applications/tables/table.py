"""What is asked about one space of forms, and the answer."""

from dataclasses import dataclass
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.structure.element import Matrix

from ...spaces import JacobiForms, VectorValuedModularForms, WeaklyHolomorphicModularForms
from ...spaces.dictionaries import ComponentDictionary

JACOBI, VECTOR_VALUED, WEAKLY_HOLOMORPHIC = KINDS = "jacobi", "vector_valued", "weakly_holomorphic"
_SPACES: dict[str, Any] = {
    JACOBI: JacobiForms,
    VECTOR_VALUED: VectorValuedModularForms,
    WEAKLY_HOLOMORPHIC: WeaklyHolomorphicModularForms,
}


@dataclass(frozen=True)
class Request:
    """One space. Its Gram matrix is checked only when it is computed, so that it fails alone."""

    name: str
    gram: Matrix
    kind: str
    weight: Rational
    cuspidal: bool
    pole_order: Rational
    precision: Rational | None


@dataclass(frozen=True)
class Table(Request):
    """The dimension of a space and, unless ``precision`` is ``None``, its echelon basis.

    - ``name`` -- the user's name for the lattice, or the empty string
    - ``gram``, ``weight``, ``cuspidal``, ``pole_order``, ``precision`` -- as requested
    - ``kind`` -- ``"jacobi"``, ``"vector_valued"`` or ``"weakly_holomorphic"``
    - ``dimension`` -- the dimension
    - ``basis`` -- the dictionaries that ``fourier_expansions(precision)`` returns, or ``None``
    """

    dimension: Integer
    basis: list[Any] | None


def compute(request: Request) -> Table:
    """Return the answer to a request."""
    space = _space(request)
    if request.precision is None:
        return Table(**vars(request), dimension=space.dimension(), basis=None)
    basis = space.fourier_expansions(request.precision)
    return Table(**vars(request), dimension=Integer(len(basis)), basis=basis)


def _space(request: Request) -> Any:
    constructor = _SPACES[request.kind]
    if request.kind == WEAKLY_HOLOMORPHIC:
        return constructor(request.weight, request.gram, request.pole_order)
    space = constructor(request.weight, request.gram)
    return space.cuspidal_subspace() if request.cuspidal else space


def by_component(table: Table) -> list[ComponentDictionary]:
    """Return each form as ``{r: {exponent: coefficient}}``, even if it is a Jacobi form."""
    if table.kind != JACOBI:
        return table.basis or []
    forms: list[ComponentDictionary] = []
    for phi in table.basis or []:
        forms.append({})
        for (n, r), coefficient in phi.items():
            forms[-1].setdefault(r, {})[n] = coefficient
    return forms


def as_list(entries: Any) -> str:
    """Return ``[a,b,c]``, which Python, GP and Magma all read."""
    return f"[{','.join(map(str, entries))}]"


def gram_text(request: Request) -> str:
    """Return the Gram matrix as a list of rows."""
    return as_list(map(as_list, request.gram.rows()))


def lattice_title(request: Request) -> str:
    """Return the user's name for the lattice, or else its Gram matrix."""
    return request.name or gram_text(request)


def kind_title(request: Request) -> str:
    """Return in words which forms are meant."""
    if request.kind == WEAKLY_HOLOMORPHIC:
        return f"Vector valued forms with poles of order at most {request.pole_order}"
    adjective = "Jacobi" if request.kind == JACOBI else "Vector valued"
    return f"{adjective} cusp forms" if request.cuspidal else f"{adjective} forms"


def description(request: Request) -> dict[str, Any]:
    """Return all that determines the answer, and the name, as values of JSON."""
    return {
        "name": request.name,
        "gram": [list(map(str, row)) for row in request.gram.rows()],
        "kind": request.kind,
        "weight": str(request.weight),
        "cuspidal": request.cuspidal,
        "pole_order": str(request.pole_order),
        "precision": None if request.precision is None else str(request.precision),
    }
