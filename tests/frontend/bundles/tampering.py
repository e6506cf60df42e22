"""Makes bundles quickly, and changes them as somebody with a zip tool could."""

import csv
import hashlib
import io
import json
import zipfile
from unittest.mock import patch

from frontend.bundles import files
from frontend.bundles.verifying import verify


def stand_in_reports():
    """To a bundle the two reports are only bytes with a hash, and the real ones are slow and large."""
    return patch.object(files, "write_report", lambda subject, name, file, language: file.write(b"Left out.\n"))


class Bundle:
    def __init__(self, data, folder):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}
        self.path = folder / "changed.zip"

    @property
    def manifest(self):
        return json.loads(self.files["manifest.json"])

    def rows(self, name):
        return list(csv.reader(io.StringIO(self.files[name].decode(), newline="")))

    def put(self, name, rows):
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        self.files[name] = text.getvalue().encode()
        return self

    def change(self, name, row, column, new):
        """`row` as a spreadsheet numbers it. `new` is a value, or a function of the old number."""
        rows = self.rows(name)
        cells, index = rows[row - 1], rows[0].index(column)
        cells[index] = repr(new(float(cells[index]))) if callable(new) else new
        return self.put(name, rows)

    def repair(self, **run):
        """Gives the manifest the hashes of the files as they now are."""
        manifest = self.manifest
        manifest["run"] |= run
        manifest["files"] = {
            name: hashlib.sha256(data).hexdigest() for name, data in self.files.items() if "manifest" not in name
        }
        self.files["manifest.json"] = json.dumps(manifest).encode()
        return self

    def save(self, within=""):
        with zipfile.ZipFile(self.path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in self.files.items():
                archive.writestr(within + name, data)
        return self.path

    def problems(self, key=None):
        return verify(self.save(), key).problems

    def errors(self, key=None):
        """Each as (code, file, row, column)."""
        found = [problem for problem in self.problems(key) if problem.is_error]
        return [(p.code, p.place.table or p.place.value, p.place.row, p.place.column) for p in found]
