import pytest


@pytest.fixture(scope="session")
def compat(tracekc):
    """The folder of the stand-ins, beside the program."""
    return tracekc.path.parent / "compat"


@pytest.fixture(scope="session")
def stand_in(tracekc, compat):
    """Runs the stand-in of a name as the `tracekc` fixture runs the program."""
    return lambda name, *args, **options: type(tracekc)(compat / name)(*args, **options)
