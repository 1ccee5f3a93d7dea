"""Tables of dimensions and bases over families of lattices and weights.

The command ``sage-jacobi`` writes them, and :func:`read_tables` reads its JSON files back.
"""

from .formats.json_format import read_tables
from .table import Table

__all__ = ["Table", "read_tables"]
