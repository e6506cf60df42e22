"""Filters of the billing pages."""

from decimal import Decimal

from django import template
from django.utils.formats import date_format

from billing.engine.calendar import first_day
from tariffs.tables import display

register = template.Library()


@register.filter
def month_label(month: str) -> str:
    """2011-07 is July 2011."""
    return date_format(first_day(month), "YEAR_MONTH_FORMAT")


@register.filter
def signed(amount: Decimal) -> str:
    return f"{'+' if amount > 0 else ''}{display.number(amount)}"
