"""Build the Cython kernels. All other metadata is in pyproject.toml."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNELS = Path("sage_jacobi/kernels")

extensions = [
    Extension(
        f"sage_jacobi.kernels.{source.stem}",
        [str(source)],
        include_dirs=[str(KERNELS)],
        depends=list(map(str, KERNELS.glob("*.h"))),
        extra_compile_args=["-O3", "-g0"],
    )
    for source in sorted(KERNELS.glob("*.pyx"))
]
directives = {"language_level": 3, "boundscheck": False, "wraparound": False, "cdivision": True}

setup(ext_modules=cythonize(extensions, compiler_directives=directives, build_dir="build/cython"))
