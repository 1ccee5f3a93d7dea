"""The benchmark cases, in groups."""

import json
from dataclasses import dataclass
from pathlib import Path

Gram = list[list[int]]


@dataclass(frozen=True)
class Case:
    """The spaces of all these weights for all these lattices."""

    name: str
    grams: list[Gram]
    weights: list[str]
    precision: int
    kind: str = "forms"  # or "cusp", "dimension", "one form", "one coefficient"
    pole_order: int = 0


def case(name: str, gram: Gram, weight: str, precision: int, kind="forms", poles=0) -> Case:
    details = "" if kind == "forms" else f", {kind}"
    details += f", poles of order {poles}" if poles else ""
    label = f"{name}, weight {weight}, precision {precision}{details}"
    return Case(label, [gram], [weight], precision, kind, poles)


def cyclic(norm: int, *arguments) -> Case:
    return case(f"({norm})", [[norm]], *arguments)


def binary(a: int, b: int, c: int, *arguments) -> Case:
    return case(f"[[{a},{b}],[{b},{c}]]", [[a, b], [b, c]], *arguments)


def tree(rank: int, fork: int, scale: int = 1) -> Gram:
    """Return a Cartan matrix: a path, with one more node attached at ``fork``."""
    edges = [{i, i + 1} for i in range(rank - 2)] + [{fork, rank - 1}]
    nodes = range(rank)
    return [[scale * (2 * (i == j) - ({i, j} in edges)) for j in nodes] for i in nodes]


def direct_sum(*grams: Gram) -> Gram:
    rank, rows = sum(map(len, grams)), []
    for gram in grams:
        before = len(rows)
        rows += [[0] * before + row + [0] * (rank - before - len(row)) for row in gram]
    return rows


def plane(scale: int) -> Gram:
    return [[0, scale], [scale, 0]]


PAPER_WEIGHTS = [f"{k}/2" for k in range(5, 126, 4)]

TABLE = [
    cyclic(-10, "5/2", 40),
    cyclic(-40, "5/2", 40),
    cyclic(-40, "25/2", 40),
    cyclic(-40, "125/2", 40),
    Case("(-14), weights 5/2 to 125/2, precision 40", [[[-14]]], PAPER_WEIGHTS, 40),
    cyclic(-20, "21/2", 500),
    cyclic(-100, "21/2", 5),
    cyclic(-300, "21/2", 5),
    cyclic(74, "3/2", 10, "cusp"),
    cyclic(554, "3/2", 5, "cusp"),
    cyclic(200, "19/2", 10),
    binary(2, 1, 2, "9", 1000),
    binary(4, 1, 6, "9", 200),
    binary(8, 4, 8, "7", 20),
    binary(2, 1, 142, "1", 10),
    binary(0, 6, 0, "4", 20),
    case("D4(3)", tree(4, 1, 3), "6", 5),
    case("A6", tree(6, 4), "7", 50),
    case("E8(2)", tree(8, 2, 2), "6", 3),
    binary(2, 1, 4, "-1", 40, "forms", 5),
]

REACH = [
    cyclic(-1000, "21/2", 5),
    cyclic(2018, "3/2", 5, "cusp"),
    case("U + U(2) + E8(-2)", direct_sum(plane(1), plane(2), tree(8, 2, -2)), "6", 3),
    cyclic(-(10**6), "21/2", 0, "dimension"),
    case("U(1000)", plane(1000), "6", 0, "dimension"),
    Case("The paper's data", [[[-2 * m]] for m in range(1, 21)], PAPER_WEIGHTS, 40),
]

GROWTH = [
    *(cyclic(-20, "21/2", precision) for precision in (100, 1000, 10000)),
    *(binary(2, 1, 2, "9", precision) for precision in (100, 1000, 10000)),
    *(cyclic(-40, "125/2", 1000, kind) for kind in ("forms", "one form", "one coefficient")),
    *(cyclic(-order, "21/2", 5) for order in (126, 250, 500, 2000)),
]

NEIGHBOURS = [
    cyclic(-42, "7/2", 40),
    cyclic(-102, "23/2", 5),
    cyclic(-256, "9/2", 5),
    cyclic(202, "21/2", 10),
    cyclic(600, "3/2", 5, "cusp"),
    binary(2, 1, -70, "5", 10),
    binary(2, 0, 150, "4", 5),
    case(
        "A2 in the basis (1,0), (10^9,1)",
        [[2, 2 * 10**9 + 1], [2 * 10**9 + 1, 2 * (10**18 + 10**9 + 1)]],
        "9",
        100,
    ),
    case("U(12)", plane(12), "3", 5),
    case("7 A1", direct_sum(*[[[2]]] * 7), "9/2", 5),
    case("9 A1", direct_sum(*[[[2]]] * 9), "7/2", 3),
    case("5 A2", direct_sum(*[tree(2, 0)] * 5), "4", 3),
    case("U(3) + U(3)", direct_sum(plane(3), plane(3)), "4", 5),
    case("A24", tree(24, 22), "4", 10),
    case(
        "K3 of degree 200",
        direct_sum(plane(1), plane(1), *[tree(8, 2, -1)] * 2, [[-200]]),
        "21/2",
        3,
    ),
]

REFERENCES = Path(__file__).parents[1] / "tests" / "data" / "reference_spaces.jsonl"
SMALL = [
    case(each["name"], each["gram"], each["weight"], each["precision"], poles=each["pole_order"])
    for each in map(json.loads, REFERENCES.read_text().splitlines())
]

GROUPS = {
    "table": TABLE,
    "reach": REACH,
    "growth": GROWTH,
    "neighbours": NEIGHBOURS,
    "small": SMALL,
}
#: WeilRep and Algorithm 4.3 would not finish the other groups.
COMPARED = ("table", "neighbours", "small")
