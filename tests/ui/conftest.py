import pytest


@pytest.fixture(autouse=True)
def no_compiling(monkeypatch):
    """The app would start compiling its kernels after its first run."""
    monkeypatch.setattr("rgather.solvers.jit.warm_up", lambda: None)
