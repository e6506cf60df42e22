"""RAW's HVDC links as fixed injections. They are lossless, like the rest of a DC load flow."""

from network.readers.case import Bus, Case, Remark
from network.readers.record import Record

_BLOCKED, _POWER, _CURRENT = 0, 1, 2
_OFF, _HOLDS_VOLTAGE, _HOLDS_POWER = 0, 1, 2


def add_two_terminal(case: Case, head: Record, rectifier: Record, inverter: Record) -> None:
    """SETVL is in MW or amperes. Its sign only says at which end the power is held."""
    mode = head.code(1, "MDC", (_BLOCKED, _POWER, _CURRENT), _BLOCKED)
    mw = abs(head.number(3, "SETVL", 0))
    if mode == _CURRENT:
        mw *= head.number(4, "VSCHD") / 1000
    sending, receiving = _bus(case, rectifier, "IPR"), _bus(case, inverter, "IPI")
    case.add_link(head.line, (sending, mw), (receiving, mw), mode != _BLOCKED)


def add_vsc(case: Case, head: Record, first: Record, second: Record) -> None:
    """One converter holds the voltage. The other's DCSET is the MW that it feeds into the grid."""
    start, end = _bus(case, first, "IBUS"), _bus(case, second, "IBUS")
    types = [converter.code(1, "TYPE", (_OFF, _HOLDS_VOLTAGE, _HOLDS_POWER)) for converter in (first, second)]
    in_service = head.is_on(1, "MDC") and _OFF not in types
    if in_service and types[0] == types[1]:
        ends = f"{start.number}-{end.number}"
        en = f"The HVDC link {ends} is left out: exactly one of its converters must set the power."
        es = f"El enlace HVDC {ends} se omite: exactamente uno de sus convertidores debe fijar la potencia."
        case.remarks.append(Remark("hvdc", head.line, en, es))
        return
    mw = -first.number(3, "DCSET", 0) if types[0] == _HOLDS_POWER else second.number(3, "DCSET", 0)
    if mw < 0:
        start, end = end, start
    case.add_link(head.line, (start, abs(mw)), (end, abs(mw)), in_service)


def _bus(case: Case, converter: Record, name: str) -> Bus:
    return case.bus(abs(converter.integer(0, name)), converter.line)
