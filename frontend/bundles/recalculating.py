"""Works a bundle's results out again from its input."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from billing.engine.bill import bill_month
from frontend.bundles import inputs
from frontend.bundles.archive import Archive
from frontend.bundles.checksums import Checksums, changed_cells
from frontend.bundles.comparing import Comparison, absent
from frontend.bundles.manifest import Manifest, Section, checksums_file
from tariffs import version
from tariffs.engine import pipeline, registry
from tariffs.engine.findings import FINDINGS
from tariffs.engine.study import Study
from tariffs.methods.flows import LINE_FLOWS
from tariffs.methods.flows.pieces import line_flows
from tariffs.problems import InputError, Place, Problem
from tariffs.tables.digest import tables_sha256
from tariffs.tables.table import Table
from tariffs.text import Text, listing

_MOST_A_TABLE = 20
_MORE = Text("There are more differences in this table.", "Hay más diferencias en esta tabla.")
_NOT_KNOWN = Text("This version does not know the table.", "Esta versión no conoce la tabla.")
_NOT_GIVEN = Text("The recalculation gives no such table.", "El recálculo no da esta tabla.")
_GAVE_UP = Text(
    "The results could not be recalculated from this input.",
    "No se pudieron recalcular los resultados con estos datos.",
)


@dataclass
class Recalculation:
    archive: Archive
    manifest: Manifest
    tables_compared: int = 0

    def problems(self) -> list[Problem]:
        manifest, found = self.manifest, list[Problem]()
        try:
            study = self._study(manifest.run, {}, found)
            results = pipeline.calculate(study)
            whole = manifest.all_flows and pipeline.solves_flows(study)
            found += self._compared(manifest.run, results, line_flows(study) if whole else None)
            if manifest.billed and manifest.month:
                bill = bill_month(self._study(manifest.billed, study.tables, found), results, manifest.month)
                found += self._compared(manifest.billed, {table.spec.name: table for table in bill.tables})
        except InputError as refusal:
            found += [*refusal.errors[:_MOST_A_TABLE], Place().error("not_recalculated", _GAVE_UP)]
        return found

    def _study(self, section: Section, shared: Mapping[str, Table], found: list[Problem]) -> Study:
        tables = []
        for name in section.inputs:
            file = section.input_file(name)
            if name not in registry.input_tables():
                raise InputError(Place(file).error("unknown_table", _NOT_KNOWN))
            if file in self.archive:
                tables.append(self._input(name, file, found))
            elif name in shared and file not in self.manifest.files:
                tables.append(shared[name])
            else:
                raise InputError(absent(Place(file), may_be_new=False))
        study = Study.of(tables)
        if (digest := tables_sha256(study.tables)) != section.input_sha256:
            message = Text(
                f"The input is not the one that the manifest names. Its SHA-256 is {digest}.",
                f"Los datos de entrada no son los que indica el manifiesto. Su SHA-256 es {digest}.",
            )
            found.append(Place(f"{section.folder}input/").error("input_changed", message))
        return study

    def _input(self, name: str, file: str, found: list[Problem]) -> Table:
        spec, beside, now = registry.input_tables()[name], checksums_file(file), Checksums()
        noted = inputs.unpacked(self.archive.read(beside)) if beside in self.archive else None
        lines = now.noting(self.archive.lines(file))
        table = inputs.table_of(spec, file, lines, noted[0] if noted else inputs.Layout.usual(spec))
        if noted:
            found += _abridged(file, changed_cells(file, noted[1], now, self.archive.lines(file)))
        return table

    def _compared(
        self, section: Section, results: Mapping[str, Table], flows: Iterable[Table] | None = None
    ) -> Iterator[Problem]:
        is_older = version.is_earlier(section.engine_version, version.ENGINE_VERSION)
        for name in dict.fromkeys([*results, *section.results]):
            file = section.result_file(name)
            if name not in results:
                found = [Place(file).error("result_differs", _NOT_GIVEN)]
            elif file not in self.archive:
                yield absent(Place(file), may_be_new=is_older and name not in section.results)
                continue
            elif name == FINDINGS.name:
                found = list(self._new_findings(file, results[name]))
            else:
                pieces = flows if flows and name == LINE_FLOWS.name else [results[name]]
                comparison = Comparison(results[name].spec, file, self.manifest.language, is_older)
                found = _abridged(file, comparison.differences(self.archive.lines(file), pieces))
                self.tables_compared += 1
            yield from found
            if any(problem.is_error for problem in found):
                yield _cause(file, name, section.engine_version)

    def _new_findings(self, file: str, findings: Table) -> Iterator[Problem]:
        """Findings are advice: their wording changes, and some come from files that the bundle does not hold."""
        listed = {cell for line in self.archive.lines(file) for cell in line}
        if codes := listing(sorted(set(findings.texts("code")) - listed)):
            message = Text(
                f"The recalculation has findings that the bundle does not list: {codes}.",
                f"El recálculo tiene hallazgos que el expediente no recoge: {codes}.",
            )
            yield Place(file).warning("other_findings", message)


def _abridged(file: str, problems: Iterator[Problem]) -> list[Problem]:
    notes, errors = dict[Problem, None](), list[Problem]()
    for problem in problems:
        if problem.is_error:
            errors.append(problem)
        else:
            notes[problem] = None
        if len(errors) > _MOST_A_TABLE:
            return [*notes, *errors[:-1], Place(file).error("more", _MORE)]
    return [*notes, *errors]


def _cause(file: str, table: str, made_with: str) -> Problem:
    """Whether the engine itself has changed this table since."""
    if corrections := version.corrections_since(made_with, table):
        message = Text(
            f"The engine was corrected after version {made_with}, which can account for this.",
            f"El motor se corrigió después de la versión {made_with}, lo que puede explicarlo.",
        )
        for each in corrections:
            message += Text(f" {each.version}: ", f" {each.version}: ") + each.what
        return Place(file).info("engine_corrected", message)
    if version.is_earlier(version.ENGINE_VERSION, made_with):
        message = Text(
            f"The bundle is from version {made_with}, whose corrections this one does not know. Verify it with that.",
            f"El expediente es de la versión {made_with}, cuyas correcciones esta no conoce. Verifíquelo con aquella.",
        )
        return Place(file).info("engine_older", message)
    message = Text(
        f"No correction of the engine since version {made_with} accounts for this.",
        f"Ninguna corrección del motor desde la versión {made_with} lo explica.",
    )
    return Place(file).info("no_correction", message)
