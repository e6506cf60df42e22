from django.urls import path

from frontend.pages.distribution.bill import bill, bill_chart
from frontend.pages.distribution.supply import take_supply

urlpatterns = [
    path("runs/<int:run_id>/bill/", bill, name="run-bill"),
    path("runs/<int:run_id>/bill/<slug:name>.svg", bill_chart, name="run-bill-chart"),
    path("studies/<int:study_id>/supply/", take_supply, name="study-supply"),
]
