from django.urls import path

from frontend.pages.billing import data, explanations, month, overview, reconciliation
from frontend.pages.billing import invoices as billing_invoices

_STUDY = "billing/<int:study_id>/"
_MONTH = _STUDY + "months/<slug:month>/"
_YEAR = _STUDY + "reconciliation/<int:year>/"

urlpatterns = [
    path("billing/", overview.home, name="billing"),
    path(_STUDY, overview.study_months, name="billing-study"),
    path(_MONTH, month.month_page, name="billing-month"),
    path(_MONTH + "data/", data.month_data, name="billing-data"),
    path(_MONTH + "preview/", billing_invoices.previewed, name="billing-preview"),
    path(_MONTH + "preview/lines/<int:position>/", explanations.previewed, name="billing-preview-line"),
    path(_MONTH + "recalculation/", month.recalculation, name="billing-recalculation"),
    path(_STUDY + "statement/", billing_invoices.statement, name="billing-statement"),
    path(_YEAR, reconciliation.reconciliation, name="billing-reconciliation"),
    path(_YEAR + "<slug:account>.svg", reconciliation.chart, name="billing-chart"),
    path("invoices/<int:invoice_id>/", billing_invoices.invoice, name="invoice"),
    path("invoices/<int:invoice_id>/lines/<int:position>/", explanations.issued, name="invoice-line"),
]
