"""Do two files of ``measure.py`` hold the same spaces? ``python spans.py FIRST SECOND``."""

import json
import sys
from pathlib import Path

from sage_jacobi.kernels.elimination import echelon_form

import numpy as np
from measure import PRIME


def same_span(first: list[dict], second: list[dict]) -> bool:
    """Compare the echelon forms modulo a prime."""
    if len(first) != len(second):
        return False
    columns = sorted({key for form in first + second for key in form})
    if not columns:
        return True
    rows = [[[form.get(key, 0) for key in columns] for form in space] for space in (first, second)]
    forms = [echelon_form(np.array(each, np.uint32), PRIME, len(each))[:3] for each in rows]
    return all(map(np.array_equal, *forms))


if __name__ == "__main__":
    files = [json.loads(Path(file).read_text()) for file in sys.argv[1:]]
    print(json.dumps(all(map(same_span, *files))))
