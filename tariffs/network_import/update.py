"""A study's buses and lines, brought up to date from a network file.

The transmitter may read the findings, so they quote the file and never the study.
"""

from collections.abc import Iterator

from tariffs import limits
from tariffs.engine.study import Study
from tariffs.network_import.matching import match_lines
from tariffs.network_import.names import listed
from tariffs.network_import.study_tables import tidied
from tariffs.problems import InputError, Place, Problem
from tariffs.reading import Read
from tariffs.tables import options
from tariffs.tables.inputs import BUSES, LINES
from tariffs.tables.spec import Cell
from tariffs.tables.table import Row, Table
from tariffs.text import Text

_Cells = dict[str, Cell]

_ABOUT_POINTS = ("negative_power", "shunt_conductance", "points_out_of_service", "no_swing_bus", "extra_swing_buses")
_NETWORK_ONLY = Text(
    "Only buses and lines are updated. The file's generation, loads and HVDC injections are not taken.",
    "Solo se actualizan barras y líneas. No se toman la generación, las cargas ni las inyecciones HVDC del archivo.",
)


def network_update(study: Study, imported: Read) -> Read:
    """Whole `buses` and `lines` tables: the study's rows in their order, then the file's new ones."""
    file = imported.study
    known = set(study[BUSES].texts("bus"))
    new_buses = [row for row in file[BUSES] if row["bus"] not in known]
    in_file = {row["bus"]: row for row in file[BUSES]}
    buses = [_bus(row, in_file.get(row["bus"])) for row in study[BUSES]] + [_cells(row) for row in new_buses]

    scale = study.settings.number(options.BASE_MVA) / file.settings.number(options.BASE_MVA)
    matches, guessed = match_lines(study[LINES], file[LINES])
    matched = {row.index for row in matches.values()}
    new_lines = [row for row in file[LINES] if row.index not in matched]
    lines = [_line(row, matches.get(row.index), scale) for row in study[LINES]]
    lines += [_cells(row) | _electrical(row, scale, is_reversed=False) for row in new_lines]

    for limit, spec, rows in ((limits.BUSES, BUSES, buses), (limits.LINES, LINES, lines)):
        if len(rows) > limit.value:
            raise InputError(limit.refusal(Place(spec.name)))
    findings = [
        Place().info("network_only", _NETWORK_ONLY),
        *_strangers(bool(known) and len(new_buses) == len(in_file), len(matches) < len(study[LINES])),
        *_additions(new_buses, new_lines, guessed),
        *(problem for problem in imported.problems if problem.code not in _ABOUT_POINTS),
    ]
    tables = [
        Table.of_rows(spec, [list(row.values()) for row in rows]) for spec, rows in ((BUSES, buses), (LINES, lines))
    ]
    return Read(tables, findings)


def _cells(row: Row) -> _Cells:
    return {name: row.table.columns[name][row.index] for name in row.table.spec.names}


def _bus(old: Row, new: Row | None) -> _Cells:
    """The study's zones are tariff zones, and its names are not cut to twelve letters."""
    if new is None:
        return _cells(old)
    return _cells(old) | {"name": old["name"] or new["name"], "kv": new["kv"] or old["kv"]}


def _line(old: Row, new: Row | None, scale: float) -> _Cells:
    """It keeps its identifier and its direction, and the voltage level whose revenue it shares."""
    cells = _cells(old)
    if new is None:
        return cells
    is_reversed = (old["from_bus"], old["to_bus"]) == (new["to_bus"], new["from_bus"])
    changes = _electrical(new, scale, is_reversed=is_reversed)
    changes |= {name: new[name] for name in ("length_km", "rating_mw") if new[name] is not None}
    changes |= {name: new[name] for name in ("kv", "asset_class") if old[name] is None}
    # A value that only repeats the default, or a resistance that the file lacks, is no change.
    defaults = {name: LINES[name].default for name in ("tap", "shift_deg")}
    if not new["r_pu"]:
        del changes["r_pu"]
    return cells | {n: v for n, v in changes.items() if (defaults.get(n) if v is None else v) != old[n]}


def _electrical(row: Row, scale: float, *, is_reversed: bool) -> _Cells:
    """Seen from its other end, a transformer has the inverse ratio, the opposite shift and its impedance × ratio²."""
    start, end, tap, shift_deg = row["from_bus"], row["to_bus"], row.number("tap"), row.number("shift_deg")
    if is_reversed:
        start, end, tap, shift_deg, scale = end, start, 1 / tap, -shift_deg, scale * tap**2
    return {
        "from_bus": start,
        "to_bus": end,
        "x_pu": tidied(row.number("x_pu") * scale),
        "r_pu": tidied(row.number("r_pu") * scale),
        "tap": None if tap == 1 else tidied(tap),
        "shift_deg": shift_deg or None,
    }


def _strangers(shares_no_bus: bool, lacks_lines: bool) -> Iterator[Problem]:
    if shares_no_bus:
        yield Place(BUSES.name).warning(
            "no_bus_in_common",
            Text(
                "No bus of the file is in the study, so its network is added apart. Buses are matched by number.",
                "Ninguna barra del archivo está en el estudio; su red se añade aparte. Se emparejan por número.",
            ),
        )
    if lacks_lines:
        yield Place(LINES.name).warning(
            "lines_kept",
            Text(
                "Lines that the file lacks, or has out of service, stay in the study. A retirement date takes one out.",
                "Las líneas que el archivo no trae, o trae fuera de servicio, siguen en el estudio. Para quitar una, "
                "indique su fecha de retiro.",
            ),
        )


def _additions(buses: list[Row], lines: list[Row], guessed: list[str]) -> Iterator[Problem]:
    yield from listed(
        "new_buses",
        Text(
            "New buses, with the file's zone, which may not be their tariff zone",
            "Barras nuevas, con la zona del archivo, que puede no ser su zona tarifaria",
        ),
        [row.text("bus") for row in buses],
    )
    yield from listed(
        "new_lines",
        Text(
            "New lines, which count for the whole period. Check their asset class and entry date",
            "Líneas nuevas, que cuentan en todo el período. Revise su clase de activo y su fecha de entrada",
        ),
        [row.text("line") for row in lines],
    )
    yield from listed(
        "matched_by_order",
        Text("Parallel lines matched by their order", "Líneas paralelas emparejadas por su orden"),
        guessed,
    )
