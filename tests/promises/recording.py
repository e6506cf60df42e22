"""Writes a release's fixtures."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_LZMA, ZipFile

from frontend.backups.saving import back_up
from tariffs.examples import EXAMPLES
from tariffs.exporting.saving import save_study
from tests.promises.facts import FACTS
from tests.promises.filling import fill
from tests.promises.http_facts import openapi

DATABASE = "database.backup"
EXPORTED = ("panama-2021", "billing-2011", "distribution")
FORMATS = ("xlsx", "zip", "json")


def record(folder):
    """The folder appears whole or not at all. One that exists is left alone: False."""
    if folder.exists():
        return False
    folder.parent.mkdir(exist_ok=True)
    with TemporaryDirectory(dir=folder.parent, prefix=".") as scratch:
        draft = Path(scratch, "release")
        (draft / "exports").mkdir(parents=True)
        for name, facts in (FACTS | {"openapi": openapi}).items():
            text = json.dumps(facts(), indent=1, sort_keys=True, ensure_ascii=False)
            (draft / f"{name}.json").write_text(text + "\n", encoding="utf-8")
        for name in EXPORTED:
            for ending in FORMATS:
                save_study(EXAMPLES[name].study(), draft / "exports" / f"{name}.{ending}")
        fill()
        back_up(Path(scratch, DATABASE), by="admin")
        _packed_tighter(Path(scratch, DATABASE), draft / DATABASE)
        draft.rename(folder)
    return True


def _packed_tighter(source, target):
    with ZipFile(source) as loose, ZipFile(target, "w", ZIP_LZMA) as tight:
        for name in loose.namelist():
            tight.writestr(name, loose.read(name))
