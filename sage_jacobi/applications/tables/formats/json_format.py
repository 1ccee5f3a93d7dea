"""Versioned JSON, in which rational numbers are strings so that no reader rounds them."""

import json
import os
from pathlib import Path
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational

from ....runtime.allocation import bulk_allocation
from ....spaces.dictionaries import JacobiDictionary
from ..table import JACOBI, KINDS, Table, by_component, description

FORMAT, VERSION = "sage_jacobi.tables", 1


def write_json(tables: list[Table]) -> str:
    """Return a document with one line for each space."""
    spaces = ",\n".join(json.dumps(_record(table), separators=(",", ":")) for table in tables)
    return f'{{"format":"{FORMAT}","version":{VERSION},"spaces":[\n{spaces}\n]}}\n'


def _record(table: Table) -> dict[str, Any]:
    record = description(table) | {"dimension": int(table.dimension)}
    if table.basis is not None:
        forms = by_component(table)
        first = forms[0] if forms else {}
        record["labels"] = [list(map(str, r)) for r in first]
        record["exponents"] = [list(map(str, terms)) for terms in first.values()]
        record["basis"] = [[list(map(str, terms.values())) for terms in f.values()] for f in forms]
    return record


def read_tables(path: str | os.PathLike) -> list[Table]:
    """Return the tables in a JSON file that ``sage-jacobi`` wrote, one for each space.

    EXAMPLES::

        sage: from sage_jacobi import *
        sage: from sage_jacobi.applications.tables import read_tables
        sage: from sage_jacobi.cli import main
        sage: path = tmp_filename(ext=".json")
        sage: main(["basis", "[[-2]]", "--weight", "5/2", "--precision", "2", "--output", path])
        0
        sage: [table] = read_tables(path)
        sage: table.weight, table.dimension, table.basis
        (5/2, 1, [{(0,): {0: 1, 1: -70}, (1,): {1/4: -10, 5/4: -48}}])
    """
    try:
        document = json.loads(Path(path).read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} is not JSON, or is cut short: {error}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f'{path} is not a table of sage_jacobi: its "format" is not "{FORMAT}"')
    if document.get("version") != VERSION:
        raise ValueError(
            f"{path} has format version {document.get('version')}, "
            f"but this sage_jacobi reads version {VERSION}"
        )
    try:
        with bulk_allocation():
            return list(map(_table, document["spaces"]))
    except (KeyError, TypeError, ValueError, ZeroDivisionError) as error:
        raise ValueError(f"{path} is damaged: {error!r}") from None


def _number(text: Any) -> Rational:
    if not isinstance(text, str):
        raise TypeError(f"the number {text} is not a string")
    return Rational(text)


def _table(record: dict[str, Any]) -> Table:
    if record["kind"] not in KINDS:
        raise ValueError(f"there is no kind {record['kind']}")
    has_basis = record["precision"] is not None
    if has_basis and len(record["basis"]) != record["dimension"]:
        raise ValueError("the number of forms is not the dimension")
    return Table(
        name=record["name"],
        gram=matrix(ZZ, [list(map(_number, row)) for row in record["gram"]]),
        kind=record["kind"],
        weight=_number(record["weight"]),
        cuspidal=record["cuspidal"],
        pole_order=_number(record["pole_order"]),
        precision=_number(record["precision"]) if has_basis else None,
        dimension=Integer(record["dimension"]),
        basis=_basis(record) if has_basis else None,
    )


def _basis(record: dict[str, Any]) -> list[Any]:
    labels = [tuple(int(Integer(_number(x))) for x in r) for r in record["labels"]]
    exponents = [list(map(_number, each)) for each in record["exponents"]]
    forms = [
        {
            r: dict(zip(keys, map(_number, coefficients), strict=True))
            for r, keys, coefficients in zip(labels, exponents, form, strict=True)
        }
        for form in record["basis"]
    ]
    if record["kind"] != JACOBI:
        return forms
    indices = [(Integer(n), r) for r, keys in zip(labels, exponents) for n in keys]
    indices.sort(key=lambda index: index[0])
    weight = _number(record["weight"])
    return [JacobiDictionary((((n, r), f[r][n]) for n, r in indices), weight) for f in forms]
