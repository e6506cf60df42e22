"""Studies for the live sheets, each with changes that are made both in its workbook and in its tables."""

from dataclasses import dataclass, field
from pathlib import Path

from billing.engine.bill import bill_month
from frontend.reports.live.month import month_model
from frontend.reports.subject import MonthSubject
from tariffs import examples
from tariffs.reading import read_json
from tests.billing.studies import approved, hourly, rows, traced, with_point
from tests.frontend.reports.live_books import Trial, model_of, subject_of
from tests.support import folder_tables, with_settings
from tests.tariffs.studies import added, edited, without
from tests.tariffs.test_distribution import small, with_curves


def example(name):
    return folder_tables(Path(examples.__file__).parent / name)


def month_subject(study, month):
    run = subject_of(study)
    return MonthSubject(run, month, study, bill_month(study, run.results, month), "1" * 64, "1.0")


@dataclass
class Edit:
    """`cell` is sheet.column, and `source` is table.column. The other keywords pick one row of each."""

    cell: str
    source: str
    value: object
    where: dict

    def applied(self, tables):
        name, column = self.source.split(".")
        (number,) = [n for n, row in enumerate(tables[name], 2) if self._picks(row)]
        return edited(tables, name, number, **{column: self.value})

    def place(self, model):
        name, column = self.cell.split(".")
        keys = [key for key in self.where if key in model[name]]
        cells = model[name].keys("n", *keys)
        (row,) = [n - 1 for n, *values in cells if self._picks(dict(zip(keys, values, strict=True)))]
        return name, column, row

    def _picks(self, row):
        return all(str(row[key]) == str(value) for key, value in self.where.items() if key in row)


def edit(cell, source, value, **where):
    return Edit(cell, source, value, where)


@dataclass
class Case:
    tables: dict
    edits: list = field(default_factory=list)
    settings: dict = field(default_factory=dict)
    month: str | None = None

    def model(self, tables=None):
        read = read_json({"tables": tables or self.tables})
        assert not [problem for problem in read.problems if problem.is_error]
        return month_model(month_subject(read.study, self.month)) if self.month else model_of(read.study)

    def changed(self, model):
        """The workbook to recalculate, and the model that holds the engine's results for the changed study."""
        tables = with_settings(self.tables, **self.settings)
        for each in self.edits:
            tables = each.applied(tables)
        return Trial(model, {e.place(model): e.value for e in self.edits}, self.settings, "en"), self.model(tables)


def from_register():
    """Three buses whose IMP comes from one asset at each of their voltages."""
    tables = with_settings(traced(), calculations="imp cuspt-2021", om_rate=0.02, admin_rate=0.01, return_rate=0.08)
    values = {"gross_cost": 1e7, "net_value": 6e6, "depreciation_rate": 0.03, "replacement_value": 2e7}
    assets = [
        {"asset": row["kv"], "kv": row["kv"], "assigned_to": row.get("assigned_to"), "category": "electric", **values}
        for row in tables["revenue"]
    ]
    return without(tables, "revenue") | {"assets": assets}


def _with_losses():
    losses = rows("month,injected_mwh,lost_mwh,price", "2021-08,1000,50,80", "2021-07,1000,20,90")
    return with_settings(traced(), efficient_loss_rate=0.03, period_start="2021-07-01") | {"losses": losses}


def half_cents():
    """H pays 6,030 kW × 0.01 / 12 = 5.025, and 6,030 kW × 0.0475 of SOI = 286.425."""
    tables = edited(with_point(approved(), "H", "6.03"), "approved_charges", 2, charge="0.01")
    return edited(tables, "soi_revenue", 2, amount="120874.2")


def _wind_and_true_up():
    tables = with_point(with_point(approved(), "W", 15, technology="wind"), "X", 30, technology="wind")
    readings = rows("month,point,mwh,mw", "2011-09,D1,,33.5", "2012-07,X,900,")
    series = [*hourly("2012-07-02", W=[12, 9, 14.5]), *hourly("2011-10-02", D2=[18, 22.25])]
    exchanges = rows("month,agent,bus,direction,mwh", *(f"2012-07,GEN,A,import,{mwh}" for mwh in (0, 70, 70)))
    index = rows("year,ipc", "0,100", "2,103.7")
    return tables | {"readings": readings, "hourly_readings": series, "exchanges": exchanges, "price_index": index}


def meshed():
    """DB and DC peak in different hours, and have no monthly reading."""
    tables = traced("2011-07")
    points = [row | {"group": "Malla"} if row["side"] == "demand" else row for row in tables["points"]]
    series = hourly("2011-07-05", DB=[30, 10, 20], DC=[100, 170, 160])
    return tables | {"points": points, "readings": tables["readings"][:2], "hourly_readings": series}


def _extraordinary():
    tables = added(small(), "applied_tariff", component="Red", category="MTH", driver="energy", charge=0.002)
    return added(tables, "update_factors", from_month="2023-01", component="Red", factor=1.02)


CASES = {
    "imp": Case(
        example("imp-2021"),
        [
            edit("imp_register.gross_cost", "assets.gross_cost", 5e6, asset="Edificios"),
            edit("imp_register.net_value", "assets.net_value", 8e5, asset="Edificios"),
            edit("imp_calendar_years.other_costs", "other_costs.amount", 1e4, calendar_year=2022, assigned_to="shared"),
        ],
        {"return_rate": 0.09},
    ),
    "imp from January": Case(
        with_settings(example("imp-2021"), period_start="2022-01-01", years=2) | {"other_costs": []},
        settings={"non_electric_share": 0.02},
    ),
    "imp into use charges": Case(from_register(), settings={"om_rate": 0.03}),
    "losses": Case(_with_losses(), [edit("excess_losses.lost_mwh", "losses.lost_mwh", 45, month="2021-07")]),
    "soi by year": Case(
        example("soi-2009"),
        [edit("soi_components.amount", "soi_revenue.amount", 5e6, year=1, component="CND")],
        {"soi_basis": "year", "soi_split": "discounted"},
    ),
    "soi discounted": Case(
        example("soi-2009"),
        [edit("quantities.mw", "quantities.mw", 4, year=2, point="Fortuna")],
        {"soi_split": "discounted", "discount_rate": 0.08, "soi_min_capacity_mw": 4.5},
    ),
    "connection": Case(
        example("aserradero"),
        [
            edit("connection_users.mw", "connection_users.mw", 2, asset="Transformador", agent="AES"),
            edit("connection_assets.net_value", "connection_assets.net_value", 2e4, asset="Transformador"),
            edit("connection_assets.capacity_mw", "connection_assets.capacity_mw", 8, asset="Líneas 13.8 kV"),
        ],
    ),
    "distribution": Case(
        example("distribution"),
        [
            edit("distribution_costs.amount", "distribution_costs.amount", 9e7, year=1, component="Generación"),
            edit("components.allocation", "components.allocation", "revenue", component="Comercialización"),
            edit("components.allocation", "components.allocation", "customers", component="Transmisión"),
            edit("levels.off_peak_share", "levels.off_peak_share", 0.5, level="BT"),
        ],
        {"distribution_from_year": 2},
    ),
    "extraordinary": Case(example("distribution-extraordinary"), settings={"distribution_from_year": 1}),
    "applied tariff": Case(_extraordinary(), settings={"distribution_from_year": 2, "discount_rate": 0.07}),
    "load curves": Case(
        edited(with_curves(small()), "categories", 2, load_factor=""),
        [edit("samples.kw", "load_curves.kw", 9, category="BTS", customer="a", hour=23)],
        {"peak_start_hour": 19, "peak_end_hour": 2},
    ),
    "month of 2011": Case(
        example("billing-2011"),
        [
            edit("last_year.read_mw", "readings.mw", 371.25, month="2011-03", point="ENSA Panamá"),
            edit("exchanges.mwh", "exchanges.mwh", 2000.125, agent="ENSA"),
        ],
        month="2011-07",
    ),
    "month of 2021": Case(
        example("panama-2021"),
        [
            edit("meters.read_mwh", "readings.mwh", 90000.5, month="2022-08", point="Fortuna"),
            edit("meters.read_mw", "readings.mw", 310.25, month="2022-08", point="Fortuna"),
            edit("index.ipc", "price_index.ipc", 111.1, year=2),
            edit("adjusted.actual", "soi_adjustments.actual", 9e6, year=2),
        ],
        month="2022-08",
    ),
    "half cents": Case(
        half_cents(),
        [edit("charges.charge", "approved_charges.charge", 0.03, year=1, zone=1, side="generation")],
        month="2011-07",
    ),
    "wind and true-up": Case(
        _wind_and_true_up(),
        [edit("hourly.mwh", "hourly_readings.mwh", 13, hour="2012-07-02T01:00", point="W")],
        month="2012-07",
    ),
    "meshed group": Case(
        meshed(),
        [edit("hourly.mwh", "hourly_readings.mwh", 45, hour="2011-07-05T02:00", point="DB")],
        month="2011-07",
    ),
}
