from django.urls import path

from frontend.pages.comparisons import views

urlpatterns = [
    path("compare/", views.compare, name="compare"),
    path("compare/causes/", views.causes, name="compare-causes"),
    path("compare/agents.svg", views.agents_chart, name="compare-agents-chart"),
    path("compare/causes.svg", views.causes_chart, name="compare-causes-chart"),
    path("runs/<int:run_id>/other-rules/", views.under_other_rules, name="run-other-rules"),
]
