"""Pliego installed with pip, away from the checkout."""

import re
import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.support import CASES, ROOT, assert_matches, folder_tables
from tests.system.installation import Installation
from tests.system.processes import output_of, program

pytestmark = pytest.mark.install


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """What a clone would hold if the work in hand were committed: nothing that git ignores."""
    git, folder = program("git"), tmp_path_factory.mktemp("repository")
    for name in output_of(git, "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], [*author, "commit", "--message", "Test"]):
        output_of(git, *arguments, cwd=folder)
    return folder


def wheel(repository, folder):
    """Built from the source distribution, so that a file missing from either shows."""
    output_of(sys.executable, "-m", "build", "--outdir", folder / "dist", repository)
    return next((folder / "dist").glob("*.whl"))


def git_url(repository, folder):
    return f"git+{repository.as_uri()}"


@pytest.fixture(params=[wheel, git_url])
def installed(request, repository, tmp_path):
    """Dependencies are borrowed through a .pth file, which does not pass on the checkout's editable install."""
    root = tmp_path / "venv"
    venv.create(root, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": root}))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    install = ["-m", "pip", "install", "--no-deps", "--ignore-installed", "--no-compile"]
    output_of(root / "bin/python", *install, request.param(repository, tmp_path), cwd=tmp_path)
    with Installation(tmp_path, root / "bin/pliego") as installation:
        assert installation.python("import frontend; print(frontend.__file__)").startswith(str(packages))
        yield installation


def test_an_installed_package_calculates_an_example_and_serves_styled_pages_in_spanish(installed):
    installed.command("example", "three-bus-2011", "--out", "study")
    installed.command("calculate", "study", "--out", "results")
    results = folder_tables(installed.folder / "results")
    for name, expected in folder_tables(CASES / "three-bus-2011" / "expected").items():
        assert_matches(name, results[name], expected)

    installed.serve()
    login = installed.fetch("/login/")
    assert "Contraseña" in login
    files = re.findall(r'(?:href|src)="(/static/[^"]+)"', login)
    assert any(file.endswith(".css") for file in files)
    assert all(installed.fetch(file) for file in files)

    api = installed.api()
    api.assert_gives_expected_tables(api.start_run(api.upload()))
