"""Peak memory and time of Algorithm 6.3 beside Algorithm 4.3, each in a fresh process.

Usage: python benchmarks/newforms_memory.py [LATTICE [WEIGHT [PRECISION]]]
"""

import argparse
import hashlib
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor


def peak_megabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20


def measure(lattice, weight, precision, algorithm):
    """Return a description of the result, the CPU seconds, and the peak memory before and after."""
    from sage_jacobi import JacobiForms  # here, so that the parent process stays small

    space = JacobiForms(weight, lattice)
    before, start = peak_megabytes(), time.process_time()
    forms = space.fourier_expansions(precision, algorithm)
    seconds, after = time.process_time() - start, peak_megabytes()
    description = (
        f"dimension {len(forms)}, of which {space.new_subspace().dimension()} new; "
        f"{len(space.overlattices())} overlattices; "
        f"checksum {hashlib.sha256(repr(forms).encode()).hexdigest()[:12]}"
    )
    return description, seconds, before, after


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lattice", nargs="?", default="A3(4)")
    parser.add_argument("weight", nargs="?", default=4, type=int)
    parser.add_argument("precision", nargs="?", default=3, type=int)
    case = vars(parser.parse_args())
    print(", ".join(f"{name} {value}" for name, value in case.items()))
    print(f"{'algorithm':<12} {'seconds':>8} {'peak MB':>8} {'above start':>12}")
    descriptions = set()
    for algorithm in ("restriction", "newforms"):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            result = pool.submit(measure, **case, algorithm=algorithm).result()
        description, seconds, before, after = result
        descriptions.add(description)
        print(f"{algorithm:<12} {seconds:>8.2f} {after:>8.0f} {after - before:>12.0f}", flush=True)
    if len(descriptions) > 1:
        sys.exit(f"the algorithms disagree: {descriptions}")
    print(*descriptions)


if __name__ == "__main__":
    main()
