import pytest

from network import grid


@pytest.fixture(scope="module", params=["sparse LU", "compiled"])
def either_path(request):
    """Runs a module's tests twice: as small studies are solved, and as large ones are."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "compiled":
            patch.setattr(grid, "_LARGE_VALUES", 0)
            patch.setattr(grid, "_FEWEST_COMPILED_SCENARIOS", 0)
        yield
