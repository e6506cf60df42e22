from django.urls import path

from frontend.api.billing import files, months
from frontend.api.billing.data import BlankReadings, MonthData, MonthTable, StudyUploads
from frontend.api.billing.explanations import IssuedLine, PreviewedLine

_STUDY = "studies/<int:study_id>/"
_MONTH = f"{_STUDY}months/<slug:month>/"

urlpatterns = [
    *files.urlpatterns,
    path(f"{_STUDY}uploads/", StudyUploads.as_view(), name="study-uploads"),
    path(f"{_STUDY}months/", months.Months.as_view(), name="months"),
    path(_MONTH, months.Month.as_view(), name="month"),
    path(f"{_MONTH}data/", MonthData.as_view(), name="month-data"),
    path(f"{_MONTH}data/<slug:name>/", MonthTable.as_view(), name="month-table"),
    path(f"{_MONTH}blank-readings/", BlankReadings.as_view(), name="month-blank-readings"),
    path(f"{_MONTH}preview/", months.MonthPreview.as_view(), name="month-preview"),
    path(f"{_MONTH}preview/lines/<int:position>/", PreviewedLine.as_view(), name="month-preview-line"),
    path(f"{_MONTH}issue/", months.IssueMonth.as_view(), name="month-issue"),
    path(f"{_MONTH}correct/", months.CorrectMonth.as_view(), name="month-correct"),
    path(f"{_MONTH}recalculation/", months.MonthRecalculation.as_view(), name="month-recalculation"),
    path(f"{_STUDY}invoices/", months.StudyInvoices.as_view(), name="study-invoices"),
    path("invoices/<int:invoice_id>/", months.Invoice.as_view(), name="invoice"),
    path("invoices/<int:invoice_id>/lines/<int:position>/", IssuedLine.as_view(), name="invoice-line"),
    path(f"{_STUDY}statement/", months.Statement.as_view(), name="statement"),
    path(f"{_STUDY}reconciliation/<int:year>/", months.Reconciliation.as_view(), name="reconciliation"),
]
