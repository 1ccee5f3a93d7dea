"""Plain text and LaTeX, which are for reading."""

from sage.rings.rational import Rational

from ..table import JACOBI, Table, by_component, gram_text, kind_title, lattice_title

Grid = list[list[str]]

_LATEX_ESCAPES = {
    **{ord(sign): f"\\{sign}" for sign in "#$%&_{}"},
    # At the start of a row, these would continue the line break before them.
    **{ord(sign): f"{{{sign}}}" for sign in "[]*"},
    ord("\\"): r"\textbackslash{}",
    ord("^"): r"\textasciicircum{}",
    ord("~"): r"\textasciitilde{}",
    ord("<"): r"\textless{}",
    ord(">"): r"\textgreater{}",
    ord("|"): r"\textbar{}",
}


def write_text(tables: list[Table]) -> str:
    """Return a grid of dimensions, or the series of each basis."""
    if tables[0].basis is not None:
        return "\n".join(map(_basis_text, tables))
    grid = _dimension_grid(tables)
    grid[0][0] = "weight"
    first, *widths = (max(map(len, column)) for column in zip(*grid))
    lines = ["  ".join([title.ljust(first), *map(str.rjust, row, widths)]) for title, *row in grid]
    return "\n".join([f"{kind_title(tables[0])}: dimensions", *lines, ""])


def write_latex(tables: list[Table]) -> str:
    """Return ``tabular`` environments, which need no package."""
    if tables[0].basis is not None:
        return "\n".join(map(_basis_latex, tables))
    grid = [
        [title.translate(_LATEX_ESCAPES), *map(_math, row)]
        for title, *row in _dimension_grid(tables)
    ]
    grid[0][0] = "$k$"
    return f"% {kind_title(tables[0])}: dimensions\n{_tabular(grid)}"


def _dimension_grid(tables: list[Table]) -> Grid:
    """Return a row of weights, and a row for each lattice. A space that failed leaves a gap."""
    weights = list(dict.fromkeys(table.weight for table in tables))
    rows: dict[tuple[str, str], dict[Rational, str]] = {}
    for table in tables:
        row = rows.setdefault((lattice_title(table), gram_text(table)), {})
        row[table.weight] = str(table.dimension)
    body = [[title, *(row.get(k, "?") for k in weights)] for (title, _), row in rows.items()]
    return [["", *map(str, weights)], *body]


def _heading(table: Table) -> str:
    lattice = f"{table.name} = {gram_text(table)}" if table.name else gram_text(table)
    return f"{kind_title(table)}, weight {table.weight}, {lattice}: dimension {table.dimension}"


def _label(r: tuple[int, ...]) -> str:
    return f"({','.join(map(str, r))})"


def _basis_text(table: Table) -> str:
    lines = [_heading(table)]
    bound = Rational(table.precision)
    error = f"O({_power(bound.ceil() if table.kind == JACOBI else bound) or 1})"
    for number, form in enumerate(by_component(table), 1):
        lines.append(f"form {number}")
        for r, terms in form.items():
            series = " + ".join([*(_term(m, c) for m, c in terms.items() if c), error])
            lines.append(f"  r = {_label(r)}: {series.replace('+ -', '- ')}")
    return "\n".join([*lines, ""])


def _power(exponent: Rational) -> str:
    if exponent in (0, 1):
        return "q" if exponent else ""
    return f"q^{exponent}" if exponent.denominator() == 1 else f"q^({exponent})"


def _term(exponent: Rational, coefficient: Rational) -> str:
    if exponent == 0:
        return str(coefficient)
    return {1: "", -1: "-"}.get(coefficient, f"{coefficient}*") + _power(exponent)


def _basis_latex(table: Table) -> str:
    """Give each component a row: its first exponent, and the coefficients from there on."""
    heading = f"\\noindent {_heading(table).translate(_LATEX_ESCAPES)}\n\n"
    rows = [
        [str(number), f"${_label(r)}$", *(_math(str(x)) for x in (min(terms), *terms.values()))]
        for number, form in enumerate(by_component(table), 1)
        for r, terms in form.items()
        if terms
    ]
    if not rows:
        return heading
    shifts = [f"$c(m+{shift},r)$" for shift in range(1, max(map(len, rows)) - 3)]
    return heading + _tabular([["form", "$r$", "$m$", "$c(m,r)$", *shifts], *rows])


def _math(number: str) -> str:
    numerator, _, denominator = number.removeprefix("-").partition("/")
    sign = "-" if number.startswith("-") else ""
    return f"${sign}\\frac{{{numerator}}}{{{denominator}}}$" if denominator else f"${number}$"


def _tabular(grid: Grid) -> str:
    head, *body = (" & ".join(row) + r" \\" for row in grid)
    begin = f"\\begin{{tabular}}{{l{'r' * (len(grid[0]) - 1)}}}"
    return "\n".join([begin, head, r"\hline", *body, r"\end{tabular}", ""])
