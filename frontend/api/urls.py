from django.urls import path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from frontend.api import (
    agents,
    approvals,
    audit,
    distribution,
    editing,
    explanations,
    files,
    networks,
    reduction,
    reports,
    runs,
    studies,
    sweeps,
    usage,
    users,
)
from frontend.api.billing import urls as billing
from frontend.api.comparisons import urls as comparisons
from frontend.api.submissions import urls as submissions

app_name = "api"

# Under a strict CSP the page cannot hold its own script, so the split view serves it apart.
_docs = SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="api.html")

urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", _docs, name="docs"),
    path("studies/", studies.Studies.as_view(), name="studies"),
    path("studies/<int:study_id>/", studies.Study.as_view(), name="study"),
    path("studies/<int:study_id>/tables/<slug:name>/", studies.StudyTable.as_view(), name="study-table"),
    path("studies/<int:study_id>/runs/", runs.StudyRuns.as_view(), name="study-runs"),
    *files.urlpatterns,
    *networks.urlpatterns,
    *submissions.urlpatterns,
    *users.urlpatterns,
    *audit.urlpatterns,
    *reports.urlpatterns,
    *agents.urlpatterns,
    *explanations.urlpatterns,
    *sweeps.urlpatterns,
    *comparisons.urlpatterns,
    *editing.urlpatterns,
    *distribution.urlpatterns,
    *approvals.urlpatterns,
    *billing.urlpatterns,
    *reduction.urlpatterns,
    *usage.urlpatterns,
    path("runs/", runs.Runs.as_view(), name="runs"),
    path("runs/<int:run_id>/", runs.Run.as_view(), name="run"),
    path("runs/<int:run_id>/cancel/", runs.CancelRun.as_view(), name="run-cancel"),
    path("runs/<int:run_id>/tables/<slug:name>/", runs.RunTable.as_view(), name="run-table"),
]
