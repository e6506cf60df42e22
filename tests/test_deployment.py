"""The Compose file and the guide keep up with the code."""

import os
import re
import subprocess
import sys

import yaml

from tests.support import ROOT

APPS = ("network", "tariffs", "billing", "frontend")
GUIDE = (ROOT / "docs" / "operation.md").read_text(encoding="utf-8")
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def variables():
    source = "".join(file.read_text(encoding="utf-8") for app in APPS for file in (ROOT / app).rglob("*.py"))
    return set(re.findall(r'"((?:PLIEGO|DATABASE|REDIS)_[A-Z_]+)"', source))


def test_the_guide_has_one_row_for_each_variable():
    assert sorted(re.findall(r"^\| `([A-Z_]+)` \|", GUIDE, re.MULTILINE)) == sorted(variables())


def test_the_guide_lists_each_command():
    commands = {file.stem.replace("_", "-") for file in ROOT.glob("*/management/commands/[a-z]*.py")}
    assert set(re.findall(r"`pliego ([a-z-]+)", GUIDE.partition("## Commands")[2])) == commands


def test_compose_passes_on_each_variable_but_the_home_that_the_image_sets():
    for service in ("web", "worker"):
        assert set(SERVICES[service]["environment"]) == variables() - {"PLIEGO_HOME"}


def check(home, **given):
    command = [sys.executable, "-c", "from tariffs.cli import main; main()", "check"]
    environment = os.environ | dict.fromkeys(variables(), "") | {"PLIEGO_HOME": str(home), **given}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def test_pliego_starts_with_every_variable_blank_as_compose_leaves_them(tmp_path):
    done = check(tmp_path)
    assert done.returncode == 0, done.stderr


def test_an_unknown_log_format_is_refused_with_the_choices(tmp_path):
    done = check(tmp_path, PLIEGO_LOG_FORMAT="xml")
    assert done.returncode
    assert done.stderr.strip() == "PLIEGO_LOG_FORMAT=xml: choose one of plain, json."
