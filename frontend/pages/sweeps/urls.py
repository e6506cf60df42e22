from django.urls import path

from frontend.pages.sweeps import views

urlpatterns = [
    path("studies/<int:study_id>/sweeps/", views.of_study, name="study-sweep"),
    path("sweeps/<int:sweep_id>/", views.detail, name="sweep"),
    path("sweeps/<int:sweep_id>/chart.svg", views.chart, name="sweep-chart"),
    path("sweeps/<int:sweep_id>/cancel/", views.cancel, name="sweep-cancel"),
]
