"""Time sage_jacobi beside WeilRep, if that can be imported, and beside its own Algorithm 4.3.

Every measurement is a fresh process with cold caches. It starts after the imports and ends when
all coefficients are there, for sage_jacobi in the dictionaries that the paper's functions return.
This process stays small and never imports Sage, since a child inherits its peak memory.
"""

import argparse
import compileall
import json
import signal
import statistics
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from cases import COMPARED, GROUPS

HERE = Path(__file__).parent
IMPORT_TIMES = """
import importlib, importlib.util, time
start = time.perf_counter()
full = importlib.util.find_spec("sage.all")
importlib.import_module("sage.all" if full else "sage.all__sagemath_schemes")
middle = time.perf_counter()
import sage_jacobi
print(middle - start, time.perf_counter() - middle)
"""


def measure(program: str, group: str, number: int, spans: str, timeout: int) -> dict | None:
    """Return the figures of one run, or ``None`` if it took too long."""
    command = [sys.executable, HERE / "measure.py", program, group, number, spans, timeout]
    run = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if run.returncode == -signal.SIGALRM:
        return None
    if run.returncode:
        raise RuntimeError((run.stderr.splitlines() or [f"exit code {run.returncode}"])[-1])
    return json.loads(run.stdout.splitlines()[-1])


def same_spans(first: str, second: str) -> bool:
    command = [sys.executable, HERE / "spans.py", first, second]
    return json.loads(subprocess.check_output(command))


def run_case(group: str, number: int, rivals: dict[str, int], folder: str) -> tuple[list, bool]:
    """Print a line. Return our seconds with WeilRep's, if it ran, and whether all spans agree."""
    case = GROUPS[group][number]
    rivals = rivals if group in COMPARED else {}
    ours = measure("engine", group, number, f"{folder}/engine" if rivals else "", 3600)
    line = f"{case.name:58} {ours['dimension']:7} {ours['seconds']:8.3f} s"
    line += f" {ours['peak']:5.0f} MB (+{ours['growth']:.0f})"
    times, agree = [], True
    for program, timeout in rivals.items():
        if case.pole_order and program == "restriction":
            continue
        try:
            figures = measure(program, group, number, f"{folder}/rival", timeout)
        except RuntimeError as error:
            line += f" | {program} gives up ({error})"
            continue
        seconds = figures["seconds"] if figures else timeout
        ratio = seconds / ours["seconds"]
        if figures is None:
            line += f" | {program} >{seconds:.0f} s, >{ratio:.0f}x"
        else:
            line += f" | {program} {seconds:.3f} s, {figures['peak']:.0f} MB, {ratio:.1f}x"
            if not same_spans(f"{folder}/engine", f"{folder}/rival"):
                line, agree = line + " ANOTHER SPAN", False
        if program == "weilrep":
            times.append((ours["seconds"], seconds))
    print(line, flush=True)
    return times, agree


def summarise(times: list[tuple[float, float]]) -> None:
    for threshold in (1, 0.05):
        if ratios := [theirs / ours for ours, theirs in times if theirs >= threshold]:
            print(
                f"Where WeilRep takes {threshold} s or more ({len(ratios)} cases): geometric mean "
                f"{statistics.geometric_mean(ratios):.1f}x, least {min(ratios):.1f}x"
            )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"of {list(GROUPS)}; by default the first three")
    parser.add_argument("--only", default="", help="the cases whose name contains this text")
    parser.add_argument("--weilrep", type=int, default=200, help="its timeout; 0 leaves it out")
    parser.add_argument("--restriction", type=int, default=10, help="the same for Algorithm 4.3")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"no such group: {', '.join(unknown)}")
    rivals = {
        "weilrep": options.weilrep if find_spec("weilrep") else 0,
        "restriction": options.restriction,
    }
    rivals = {program: timeout for program, timeout in rivals.items() if timeout}

    source = Path(find_spec("sage_jacobi").origin).parent
    compileall.compile_dir(source, quiet=1)  # as pip would have
    runs = [subprocess.check_output([sys.executable, "-c", IMPORT_TIMES]).split() for _ in range(5)]
    sage, package = (statistics.median(map(float, column)) for column in zip(*runs))
    print(f"Import: Sage {sage:.2f} s, then sage_jacobi {package:.2f} s ({package / sage:.0%})")
    all_agree = True
    with tempfile.TemporaryDirectory() as folder:
        for group in options.groups or list(GROUPS)[:3]:
            print(f"\n{group:56} dimension     time   peak memory (over the imports)")
            times = []
            for number, case in enumerate(GROUPS[group]):
                if options.only in case.name:
                    measured, agree = run_case(group, number, rivals, folder)
                    times, all_agree = times + measured, all_agree and agree
            summarise(times)
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
