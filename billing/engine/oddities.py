"""Readings that can be billed, but that somebody should look at first."""

from collections.abc import Iterator
from decimal import Decimal

from billing.engine.meters import Meters
from billing.engine.month import Month
from billing.engine.sites import Site, sites
from billing.tables import HOURLY_READINGS
from tariffs.problems import Place, Problem
from tariffs.text import Text

_MOST_TIMES_THE_FORECAST = Decimal("1.5")
_LEAST_OF_THE_FORECAST = Decimal("0.1")
_METER_TOLERANCE = Decimal("0.005")


def odd_readings(month: Month) -> Iterator[Problem]:
    meters = month.meters
    if not meters.rows and not meters.hourly:
        return
    in_service = {site.point: site for site in sites(month.span)}
    for point in dict.fromkeys([*meters.rows, *meters.hourly]):
        if point in in_service:
            yield from odd_capacity(meters, in_service[point])
            yield from _odd_energy(meters, in_service[point])
        else:
            yield _place(meters, point, "point").warning(
                "reading_out_of_service",
                Text(
                    f"{point} has readings for {month.name}, but is not in service that month and is not billed.",
                    f"{point} tiene lecturas de {month.name}, pero no está en servicio ese mes y no se le factura.",
                ),
            )


def odd_capacity(meters: Meters, site: Site) -> Iterator[Problem]:
    metered, forecast = meters.capacity(site), site.forecast_mw
    if metered and not _LEAST_OF_THE_FORECAST * forecast <= metered.value <= _MOST_TIMES_THE_FORECAST * forecast:
        yield _place(meters, site.point, "mw").warning(
            "far_from_forecast",
            Text(
                f"In {meters.month}, {site.point} reads {metered.value:,.2f} MW against a forecast of {forecast:,.2f} "
                "MW. Check the unit.",
                f"En {meters.month}, {site.point} registra {metered.value:,.2f} MW frente a una previsión de "
                f"{forecast:,.2f} MW. Revise la unidad.",
            ),
        )


def _odd_energy(meters: Meters, site: Site) -> Iterator[Problem]:
    if not (energy := meters.energy(site)):
        return
    place, capacity = _place(meters, site.point, "mwh"), meters.monthly(site.point, "mw")
    mw = max(site.forecast_mw, capacity.value) if capacity else site.forecast_mw
    if energy.value > mw * meters.hours * (1 + _METER_TOLERANCE):
        yield place.warning(
            "energy_above_capacity",
            Text(
                f"In {meters.month}, {site.point} reads {energy.value:,.1f} MWh, more than {mw:,.2f} MW give in "
                f"{meters.hours} hours. Check the unit.",
                f"En {meters.month}, {site.point} registra {energy.value:,.1f} MWh, más de lo que dan {mw:,.2f} MW en "
                f"{meters.hours} horas. Revise la unidad.",
            ),
        )
    hourly = meters.hourly_energy(site.point)
    if hourly and abs(hourly.value - energy.value) > _METER_TOLERANCE * energy.value:
        yield place.warning(
            "readings_disagree",
            Text(
                f"In {meters.month}, the hourly readings of {site.point} add up to {hourly.value:,.1f} MWh instead.",
                f"En {meters.month}, las lecturas horarias de {site.point} suman en cambio {hourly.value:,.1f} MWh.",
            ),
        )


def _place(meters: Meters, point: str, column: str) -> Place:
    row = meters.rows.get(point)
    return row.place(column) if row and row[column] is not None else Place(HOURLY_READINGS.name, None, "point", point)
