"""A file for ``read`` in PARI/GP, whose value is a vector with one ``Map`` for each space."""

from ..table import Table, as_list, by_component

VERSION = 1


def write_gp(tables: list[Table]) -> str:
    """Return one expression, which assigns to no variable."""
    spaces = ",\n".join(map(_map, tables))
    return f"\\\\ sage_jacobi.tables, version {VERSION}\n{{[\n{spaces}\n]}}\n"


def _map(table: Table) -> str:
    entries = {
        "name": _string(table.name),
        "gram": table.gram.__pari__(),
        "kind": _string(table.kind),
        "weight": table.weight,
        "cuspidal": int(table.cuspidal),
        "pole_order": table.pole_order,
        "dimension": table.dimension,
    }
    if table.basis is not None:
        forms = by_component(table)
        first = forms[0] if forms else {}
        entries["precision"] = table.precision
        entries["labels"] = as_list(map(as_list, first))
        entries["exponents"] = as_list(map(as_list, first.values()))
        entries["basis"] = as_list(
            "\n" + as_list(as_list(terms.values()) for terms in form.values()) for form in forms
        )
    rows = ";\n".join(f'"{key}", {value}' for key, value in entries.items())
    return f"Map([{rows}])"


def _string(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return f'"{escaped}"'
