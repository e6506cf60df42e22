"""RAW transformers as branches on the system base."""

import math
from dataclasses import replace

from network.readers.case import Branch, Bus, Case, fault
from network.readers.record import Record

_CODES = (1, 2, 3)
_WINDING_OUT = {2: 2, 3: 3, 4: 1}
"""The one winding that each of these statuses takes out of service."""
_LEAST = 1e-6


def two_windings(case: Case, head: Record, impedance: Record, first: Record, second: Record) -> Branch:
    """PSS/E has a ratio on each side of the impedance. Moving the second across it scales it by that ratio squared."""
    start, end = _buses(case, head, 2)
    ratio = _ratio(head, second, 2, end)
    z_pu = _impedance(case, head, impedance, 0, "1-2") * ratio**2
    branch = _winding(head, first, 1, start, end, z_pu, head.is_on(11, "STAT"))
    return replace(branch, tap=branch.tap / ratio)


def three_windings(case: Case, head: Record, impedance: Record, *windings: Record) -> tuple[Bus, list[Branch]]:
    """A star bus, in the zone of the first winding, and a branch from each winding to it."""
    buses = _buses(case, head, 3)
    status = head.code(11, "STAT", range(5), 1)
    name = "S" + "_".join([*(bus.number for bus in buses), head.text(3, "1")])
    star = Bus(head.line, name, head.text(10), buses[0].kv, buses[0].zone, in_service=status != 0)
    z12, z23, z31 = (_impedance(case, head, impedance, 3 * i, pair) for i, pair in enumerate(("1-2", "2-3", "3-1")))
    legs = ((z12 + z31 - z23) / 2, (z12 + z23 - z31) / 2, (z23 + z31 - z12) / 2)
    return star, [
        _winding(head, winding, number, bus, star, z_pu, status != 0 and _WINDING_OUT.get(status) != number)
        for number, winding, bus, z_pu in zip(_CODES, windings, buses, legs, strict=True)
    ]


def _buses(case: Case, head: Record, count: int) -> list[Bus]:
    return [case.bus(abs(head.integer(position, name)), head.line) for position, name in enumerate("IJK"[:count])]


def _winding(head: Record, winding: Record, number: int, start: Bus, end: Bus, z_pu: complex, on: bool) -> Branch:
    return Branch(
        head.line,
        start.number,
        end.number,
        head.text(3, "1"),
        z_pu.real,
        z_pu.imag,
        in_service=on,
        rating_mva=winding.number(3, f"RATA{number}", 0),
        is_transformer=True,
        tap=_ratio(head, winding, number, start),
        shift_deg=winding.number(2, f"ANG{number}", 0),
    )


def _ratio(head: Record, winding: Record, number: int, bus: Bus) -> float:
    """In pu of the bus's voltage. CW 1 gives that, CW 2 gives kV, and CW 3 pu of NOMV, where 0 is the bus's voltage."""
    code = head.code(4, "CW", _CODES, 1)
    ratio = winding.number(0, f"WINDV{number}", bus.kv if code == 2 else 1)
    unit_kv = 1.0 if code == 2 else winding.number(1, f"NOMV{number}", 0) if code == 3 else 0.0
    if unit_kv:
        if bus.kv < _LEAST:
            raise fault(
                winding.line,
                f"CW = {code} needs the voltage of bus {bus.number}, which is 0.",
                f"CW = {code} necesita la tensión de la barra {bus.number}, que es 0.",
            )
        ratio *= unit_kv / bus.kv
    if ratio < _LEAST:
        raise winding.bad(
            0,
            f"The ratio of winding {number} must be above 0.",
            f"La relación del devanado {number} debe ser mayor que 0.",
        )
    return ratio


def _impedance(case: Case, head: Record, record: Record, start: int, pair: str) -> complex:
    """CZ 1 is on the system base and CZ 2 on the winding's. CZ 3 gives the load loss in W, and |Z| on the latter."""
    code = head.code(5, "CZ", _CODES, 1)
    r, x = record.number(start, f"R{pair}", 0), record.number(start + 1, f"X{pair}")
    if code == 1:
        return complex(r, x)
    base_mva = record.number(start + 2, f"SBASE{pair}", case.base_mva)
    if base_mva < _LEAST:
        raise record.bad(start + 2, f"SBASE{pair} must be above 0.", f"SBASE{pair} debe ser mayor que 0.")
    if code == 3:
        r /= 1e6 * base_mva
        if abs(r) > abs(x):
            raise record.bad(
                start,
                f"With CZ = 3, the load loss R{pair} gives a resistance above the impedance X{pair}.",
                f"Con CZ = 3, las pérdidas R{pair} dan una resistencia mayor que la impedancia X{pair}.",
            )
        x = math.copysign(math.sqrt(x * x - r * r), x)
    return complex(r, x) * case.base_mva / base_mva
