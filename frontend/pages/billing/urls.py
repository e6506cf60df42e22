from django.urls import path

from frontend.pages.billing import data, explanations, invoices, month, overview, reconciliation

_STUDY = "billing/<int:study_id>/"
_MONTH = _STUDY + "months/<slug:month>/"
_YEAR = _STUDY + "reconciliation/<int:year>/"

urlpatterns = [
    path("billing/", overview.home, name="billing"),
    path(_STUDY, overview.study_months, name="billing-study"),
    path(_MONTH, month.month_page, name="billing-month"),
    path(_MONTH + "data/", data.month_data, name="billing-data"),
    path(_MONTH + "preview/", invoices.previewed, name="billing-preview"),
    path(_MONTH + "preview/lines/<int:position>/", explanations.previewed, name="billing-preview-line"),
    path(_MONTH + "recalculation/", month.recalculation, name="billing-recalculation"),
    path(_STUDY + "statement/", invoices.statement, name="billing-statement"),
    path(_YEAR, reconciliation.reconciliation, name="billing-reconciliation"),
    path(_YEAR + "<slug:account>.svg", reconciliation.chart, name="billing-chart"),
    path("invoices/<int:invoice_id>/", invoices.invoice, name="invoice"),
    path("invoices/<int:invoice_id>/lines/<int:position>/", explanations.issued, name="invoice-line"),
]
