"""The arguments, output and errors of sage-jacobi."""

import io
import subprocess
import sys

from sage_jacobi import settings

import pytest
from command_line import ENVIRONMENT, run


def test_dimensions_of_eichler_and_zagier(capsys):
    assert run("dimensions 1..2 --jacobi -k 4..12:2 -k 11") == 0
    assert capsys.readouterr().out == (
        "Jacobi forms: dimensions\n"
        "weight  4  6  8  10  12  11\n"
        "[[2]]   1  1  1   2   2   0\n"
        "[[4]]   1  1  2   2   3   1\n"
    )
    assert run("dimensions 37 43 67 --jacobi --cusp -k 2") == 0
    assert capsys.readouterr().out.split()[-6:] == ["[[74]]", "1", "[[86]]", "1", "[[134]]", "2"]


def test_series_with_poles_and_negative_arguments(capsys):
    assert run("basis [] -k 0 --poles 1 -p 2") == 0
    assert "r = (): q^-1 + 196884*q + O(q^2)\n" in capsys.readouterr().out
    assert run("basis -1 -k -1/2,2.5 -p 3/2") == 0
    output = capsys.readouterr().out
    assert "weight -1/2, [[-2]]: dimension 0\n" in output
    assert "r = (1): -10*q^(1/4) - 48*q^(5/4) + O(q^(3/2))\n" in output


def test_files_standard_input_and_arguments_agree(tmp_path, capsys, monkeypatch):
    text = "Two lattices\r\nmine:\r\n2\t\N{MINUS SIGN}1\r\n\r\n-1\t4\r\nD4  # roots\r\n"
    (tmp_path / "lattices.txt").write_bytes(text.encode("utf-16"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode("utf-8-sig"))))
    outputs = set()
    for source in (
        ["mine=[2,-1;-1,4]", "D4", "D4"],
        ["-f", tmp_path / "lattices.txt"],
        ["-f", "-"],
    ):
        assert run("dimensions -k 3..9", *source) == 0
        outputs.add(capsys.readouterr().out)
    assert len(outputs) == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("dimensions -k 4", "no lattice is given"),
        ("dimensions A2 -k 1/3", "half-integral"),
        ("dimensions A2 -k 4..8:0", "positive step"),
        ("dimensions 1..99999999999 -k 4", "split the job"),
        ("dimensions A2 -k 4 --poles 1 --cusp", "cannot be combined"),
        ("dimensions A2 -k 4 --limit rank=3", "no limit 'rank'"),
        ("dimensions A2 -k 4 -j 0", "at least 1"),
        ("dimensions -f missing.txt -k 4", "missing.txt"),
        ("dimensions A2 -k 4 -o missing/out.csv", "existing directory"),
        ("basis A2 -k 4 -p -1", "must not be negative"),
        ("basis A2 -k 3,5 -p 2 -o out.sobj", "one space"),
        ("table A2 -k 3 -o out --format sobj", "pass --precision"),
        ("table A2 -k 3 -o out --format xml", "no format 'xml'"),
        ("table L:A2 l:A3 -k 3 -o out", "would share their files"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(line, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run(line) == 2
    output, errors = capsys.readouterr()
    assert cause in errors and not output and not list(tmp_path.iterdir())


def test_a_limit_holds_for_one_command(capsys):
    before = settings.max_group_order
    assert run("dimensions 1 50 -k 7/2 --limit max_group_order=10") == 1
    output, errors = capsys.readouterr()
    assert "[[2]]" in output and "[[100]] failed in weight 7/2" in errors
    assert settings.max_group_order == before


@pytest.mark.parametrize("command", ["", "dimensions", "basis", "table", "paper"])
def test_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        run(f"{command} --help")
    assert capsys.readouterr().out.startswith(f"usage: sage-jacobi {command}")


def test_the_package_does_not_import_the_command_line():
    program = "import sys, sage_jacobi; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], env=ENVIRONMENT, text=True)
    unwanted = {"sage_jacobi.cli", "sage_jacobi.applications.tables", "dask", "distributed"}
    assert "sage_jacobi" in modules.split() and unwanted.isdisjoint(modules.split())
