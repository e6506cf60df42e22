from django.urls import path

from frontend.pages import waiting
from frontend.pages.usage import views

urlpatterns = [
    path("runs/<int:run_id>/usage/", views.usage, name="run-usage"),
    path("runs/<int:run_id>/usage/shares.svg", views.chart, name="run-usage-chart"),
    path("runs/<int:run_id>/details/<slug:key>/", waiting.progress, name="run-detail"),
]
