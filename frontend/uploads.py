"""What an uploaded file holds. The pages and the API read it alike."""

import io
from dataclasses import dataclass
from pathlib import PurePosixPath

from tariffs.models import StoredStudy
from tariffs.network_import import KM_PER_UNIT, is_network_file, read_network
from tariffs.problems import InputError, Place
from tariffs.reading import Read, read_file
from tariffs.store.studies import load_study
from tariffs.tables.spec import TableSpec
from tariffs.text import Text


@dataclass(frozen=True)
class Upload:
    file: io.BytesIO
    name: str
    length_unit: str = ""
    """Of a RAW file, which does not state it."""

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    @property
    def is_network(self) -> bool:
        return is_network_file(self.file.getvalue(), self.name)

    def network(self) -> Read:
        if self.length_unit and self.length_unit not in KM_PER_UNIT:
            message = Text("It must be km or mi.", "Debe ser km o mi.")
            raise InputError(Place(column="length_unit", value=self.length_unit).error("bad_choice", message))
        return read_network(self.file.getvalue(), self.name, km_per_length=KM_PER_UNIT.get(self.length_unit))

    def study(self) -> Read:
        return self.network() if self.is_network else read_file(self.file, self.name)

    def table(self, spec: TableSpec, study: StoredStudy) -> Read:
        """Read by the study's own settings. From a workbook or a zip, only that table is taken."""
        read = read_file(self.file, self.name, spec, base=load_study(study, matrices=False))
        if not read.tables:
            message = Text(
                "The file does not hold this table.", f"El archivo no contiene esta tabla ({spec.label.es})."
            )
            raise InputError(Place(spec.name, value=self.name).error("missing_table", message), *read.problems)
        return read
