"""PSS/E RAW, revisions 30 to 35."""

import re
from collections.abc import Callable

from network.readers import raw_links, raw_transformers
from network.readers.case import Branch, Bus, Case, Device, Faults, Injection, Remark, Size, checked_base, fault
from network.readers.raw_lines import Lines
from network.readers.record import Record

REVISIONS = range(30, 36)

_SWING, _ISOLATED = 3, 4
_REVISION_IN_COMMENT = re.compile(r"PSS\S{0,4}E[- ]?(\d\d)\b", re.IGNORECASE | re.ASCII)
_FIELDS_OF_A_BUS_IN_30 = 11

_CORRECTIONS = (
    "impedance_correction",
    "Impedance correction tables are not applied: transformers keep their nominal impedance.",
    "No se aplican las tablas de corrección de impedancia: los transformadores conservan la nominal.",
)
_MULTI_TERMINAL = (
    "hvdc",
    "Multi-terminal HVDC links are left out. Add their power as non-paying points.",
    "Se omiten los enlaces HVDC multiterminales. Añada su potencia como puntos que no pagan.",
)
_FACTS = (
    "facts_left_out",
    "FACTS devices are left out. One in series would change the flows.",
    "Se omiten los dispositivos FACTS. Uno en serie cambiaría los flujos.",
)
_GNE = ("gne_left_out", "GNE devices are left out.", "Se omiten los dispositivos GNE.")
_MACHINES = (
    "induction_machines_left_out",
    "Induction machines are left out. Add their power as points.",
    "Se omiten las máquinas de inducción. Añada su potencia como puntos.",
)
_SUBSTATIONS = (
    "substations_left_out",
    "Substations' nodes and breakers are left out: each bus counts as one node.",
    "Se omiten los nodos e interruptores de las subestaciones: cada barra cuenta como un solo nodo.",
)
# The sections after the HVDC links, in order. None is one without active power: multi-section groupings, zone and
# owner names, transfers between areas, switched shunts.
_LAST_SECTIONS = (_CORRECTIONS, _MULTI_TERMINAL, None, None, None, None, _FACTS, None, _GNE, _MACHINES, _SUBSTATIONS)


def read_raw(text: str, most: Size) -> Case:
    return _Reader(Lines(text), most).read()


class _Reader:
    def __init__(self, lines: Lines, most: Size) -> None:
        self.lines, self.most = lines, most
        heading, text = lines.heading()
        if heading.code(0, "IC", (0, 1), 0):
            raise fault(
                heading.line,
                "IC = 1: the file holds changes to another case. Save the whole case.",
                "IC = 1: el archivo contiene cambios a otro caso. Guarde el caso completo.",
            )
        self.case = Case("PSS/E RAW", checked_base(heading.number(1, "SBASE", 100), heading.line))
        self.revision = self._revision(heading, text)
        self.case.format += f" {self.revision}"
        self.star_legs: list[Branch] = []

    def _revision(self, heading: Record, text: str) -> int:
        comment = _REVISION_IN_COMMENT.search(text)
        revision = heading.integer(2, "REV", int(comment[1]) if comment else 0)
        if not revision:
            first = self.lines.peek()
            revision = 30 if first and len(first.fields) == _FIELDS_OF_A_BUS_IN_30 else 33
            en = f"The file states no revision, and is read as revision {revision}."
            es = f"El archivo no indica su revisión; se lee como la {revision}."
            self.case.remarks.append(Remark("revision_assumed", heading.line, en, es))
        if revision not in REVISIONS:
            raise fault(
                heading.line,
                f"RAW revision {revision} is not read. Save the case as revision 30 to 35.",
                f"No se lee la revisión {revision} de RAW. Guarde el caso en una revisión de la 30 a la 35.",
            )
        return revision

    def read(self) -> Case:
        if self.revision >= 34:
            self.lines.skip_settings()
        self._section(self._bus)
        self._section(self._load, self._shunt if self.revision > 30 else None, self._generator, self._line)
        self._section(self._switch if self.revision >= 34 else None)
        if self.lines.peek() is None and not self.lines.has_quit:
            en = "The file ends before its transformer data, with no Q: check that it is whole."
            es = "El archivo termina antes de los transformadores y sin Q: compruebe que esté completo."
            self.case.remarks.append(Remark("ends_early", self.lines.line, en, es))
        self._section(self._transformer)
        for leg in self.star_legs:
            self.case.add_branch(leg)
        self._skip(None)  # Areas.
        self._section(self._two_terminal_link, self._vsc_link)
        if self.revision == 30:
            self._skip(None)  # Switched shunts.
        for remark in _LAST_SECTIONS:
            self._skip(remark)
        return self.case

    def _section(self, *readers: Callable[[Record], None] | None) -> None:
        """One section for each reader. None stands for a section that this revision lacks."""
        faults = Faults()
        with faults.gathered():
            for read in filter(None, readers):
                for record in self.lines.section():
                    with faults.gathered():
                        read(record)
                    self.most.check(buses=len(self.case.buses), branches=len(self.case.branches) + len(self.star_legs))
        faults.stop()

    def _skip(self, remark: tuple[str, str, str] | None) -> None:
        lines = [record.line for record in self.lines.section()]
        if lines and remark:
            code, en, es = remark
            self.case.remarks.append(Remark(code, lines[0], en, es))

    def _bus_at(self, record: Record, position: int, name: str) -> str:
        """A negative number marks the metered end."""
        return self.case.bus(abs(record.integer(position, name)), record.line).number

    def _bus(self, record: Record) -> None:
        number, kind = record.integer(0, "I"), record.code(3, "IDE", (1, 2, _SWING, _ISOLATED), 1)
        if number < 1:
            raise record.bad(0, "A bus number must be above 0.", "El número de barra debe ser mayor que 0.")
        zone = record.integer(7 if self.revision == 30 else 5, "ZONE", 1)
        kv = record.number(2, "BASKV", 0)
        self.case.add_bus(
            Bus(record.line, str(number), record.text(1), kv, str(zone), kind == _SWING, kind != _ISOLATED)
        )
        if self.revision == 30 and (mw := record.number(4, "GL", 0)):
            self.case.injections.append(Injection(record.line, Device.SHUNT, str(number), "1", -mw))

    def _inject(self, record: Record, device: Device, mw: float, in_service: bool) -> None:
        bus = self._bus_at(record, 0, "I")
        self.case.injections.append(Injection(record.line, device, bus, record.text(1, "1"), mw, in_service))

    def _load(self, record: Record) -> None:
        """Its constant-power, constant-current and constant-admittance parts, at 1 pu."""
        in_service = record.is_on(2, "STATUS")
        mw = record.number(5, "PL", 0) + record.number(7, "IP", 0) + record.number(9, "YP", 0)
        self._inject(record, Device.LOAD, -mw, in_service)
        if self.revision >= 34 and (embedded_mw := record.number(14, "DGENP", 0)):
            self._inject(
                record, Device.EMBEDDED_GENERATOR, embedded_mw, in_service and record.integer(16, "DGENF", 0) == 1
            )

    def _shunt(self, record: Record) -> None:
        if mw := record.number(3, "GL", 0):
            self._inject(record, Device.SHUNT, -mw, record.is_on(2, "STATUS"))

    def _generator(self, record: Record) -> None:
        in_service = record.is_on(15 if self.revision == 35 else 14, "STAT")
        self._inject(record, Device.GENERATOR, record.number(2, "PG", 0), in_service)

    def _line(self, record: Record) -> None:
        rating, status, length = (7, 23, 25) if self.revision >= 34 else (6, 13, 14 if self.revision == 30 else 15)
        self.case.add_branch(
            Branch(
                *self._ends(record),
                record.number(3, "R", 0),
                record.number(4, "X"),
                record.is_on(status, "ST"),
                record.number(rating, "RATEA", 0),
                record.number(length, "LEN", 0),
            )
        )

    def _switch(self, record: Record) -> None:
        """Status 2 is stuck closed."""
        x_pu, is_closed = record.number(3, "X", 0.0001), record.code(16, "STAT", (0, 1, 2), 1) != 0
        self.case.add_branch(Branch(*self._ends(record), 0.0, x_pu, is_closed, record.number(4, "RATE1", 0)))

    def _ends(self, record: Record) -> tuple[int, str, str, str]:
        return record.line, self._bus_at(record, 0, "I"), self._bus_at(record, 1, "J"), record.text(2, "1")

    def _transformer(self, head: Record) -> None:
        rest = [self.lines.take() for _ in range(4 if head.integer(2, "K", 0) else 3)]
        if len(rest) == 3:
            self.case.add_branch(raw_transformers.two_windings(self.case, head, *rest))
            return
        star, legs = raw_transformers.three_windings(self.case, head, *rest)
        self.case.add_bus(star)
        self.star_legs += legs
        en = f"A three-winding transformer becomes three lines that meet at the new bus {star.number}."
        es = f"Un transformador de tres devanados pasa a tres líneas que se unen en la barra nueva {star.number}."
        self.case.remarks.append(Remark("star_bus", head.line, en, es))

    def _two_terminal_link(self, head: Record) -> None:
        raw_links.add_two_terminal(self.case, head, self.lines.take(), self.lines.take())

    def _vsc_link(self, head: Record) -> None:
        raw_links.add_vsc(self.case, head, self.lines.take(), self.lines.take())
