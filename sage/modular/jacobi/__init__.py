"""The paper's name for :mod:`sage_jacobi`, whose import also provides the submodule ``all``."""

import sage_jacobi  # noqa: F401
