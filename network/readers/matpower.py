"""MATPOWER case files."""

import math
from collections import Counter
from functools import partial

from network.readers.case import Branch, Bus, Case, Device, Faults, Injection, Remark, Size, checked_base, fault
from network.readers.matpower_workspace import Workspace
from network.readers.record import Record

_SWING, _ISOLATED = 3, 4


def read_matpower(text: str, most: Size) -> Case:
    workspace = Workspace(text, most)
    bases, buses = workspace.records("baseMVA"), workspace.records("bus")
    if [len(base.fields) for base in bases] != [1]:
        raise fault(None, "baseMVA must be one number.", "baseMVA debe ser un solo número.")
    case = Case("MATPOWER", checked_base(bases[0].number(0, "baseMVA"), bases[0].line), remarks=workspace.remarks)
    names = workspace.bus_names if len(workspace.bus_names) == len(buses) else [""] * len(buses)
    faults = Faults()
    for record, name in zip(buses, names, strict=True):
        with faults.gathered():
            _add_bus(case, record, name)
    faults.stop()
    for records, add in (
        (workspace.records("gen"), partial(_add_generator, units=Counter())),
        (workspace.records("branch"), partial(_add_branch, circuits=Counter())),
        (workspace.records("dcline", required=False), partial(_add_link)),
    ):
        for record in records:
            with faults.gathered():
                add(case, record)
    faults.stop()
    if unused := ", ".join([name for name in workspace.unused if name.rpartition(".")[2] != "version"][:20]):
        case.remarks.append(Remark("fields_unused", None, f"Not used: {unused}.", f"No se usan: {unused}."))
    return case


def _bus_at(case: Case, record: Record, position: int, name: str) -> Bus:
    return case.bus(record.integer(position, name), record.line)


def _add_bus(case: Case, record: Record, name: str) -> None:
    number, kind = str(record.integer(0, "BUS_I")), record.code(1, "BUS_TYPE", (1, 2, _SWING, _ISOLATED))
    kv, zone = record.number(9, "BASE_KV"), str(record.integer(10, "ZONE", 1))
    case.add_bus(Bus(record.line, number, name, kv, zone, kind == _SWING, kind != _ISOLATED))
    for device, mw in ((Device.LOAD, record.number(2, "PD")), (Device.SHUNT, record.number(4, "GS"))):
        if mw:
            case.injections.append(Injection(record.line, device, number, "1", -mw))


def _add_generator(case: Case, record: Record, units: Counter[str]) -> None:
    bus = _bus_at(case, record, 0, "GEN_BUS").number
    units[bus] += 1
    mw, in_service = record.number(1, "PG"), record.number(7, "GEN_STATUS") > 0
    case.injections.append(Injection(record.line, Device.GENERATOR, bus, str(units[bus]), mw, in_service))


def _add_branch(case: Case, record: Record, circuits: Counter[frozenset[str]]) -> None:
    """The format has no circuit identifiers, so parallel branches are counted. A ratio of 0 marks a line."""
    start, end = _bus_at(case, record, 0, "F_BUS"), _bus_at(case, record, 1, "T_BUS")
    pair = frozenset((start.number, end.number))
    circuits[pair] += 1
    tap, shift_deg = record.number(8, "TAP"), record.number(9, "SHIFT")
    case.add_branch(
        Branch(
            record.line,
            start.number,
            end.number,
            str(circuits[pair]),
            record.number(2, "BR_R"),
            record.number(3, "BR_X"),
            in_service=record.code(10, "BR_STATUS", (0, 1)) == 1,
            rating_mva=0.0 if record.fields[5] == math.inf else record.number(5, "RATE_A"),
            is_transformer=tap not in (0, 1) or shift_deg != 0 or start.kv != end.kv,
            tap=tap or 1.0,
            shift_deg=shift_deg,
        )
    )


def _add_link(case: Case, record: Record) -> None:
    """As in MATPOWER, what arrives is PF less the losses, whatever PT says."""
    start, end = _bus_at(case, record, 0, "F_BUS"), _bus_at(case, record, 1, "T_BUS")
    sent_mw = record.number(3, "PF")
    lost_mw = record.number(15, "LOSS0", 0) + record.number(16, "LOSS1", 0) * sent_mw
    case.add_link(record.line, (start, sent_mw), (end, sent_mw - lost_mw), record.number(2, "BR_STATUS") > 0)
