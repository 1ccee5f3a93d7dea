"""Versions of what users store."""


def check_version(found: int, known: int) -> None:
    """Refuse to load what a later release has saved in a format that this one does not know."""
    if found > known:
        raise ValueError(
            f"this object was saved in format {found}, but this release of sage_jacobi reads "
            f"formats up to {known}: upgrade it"
        )
