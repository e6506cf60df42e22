from django.urls import include, path

from frontend.pages import (
    accounts,
    agents,
    approvals,
    audit,
    files,
    health,
    home,
    networks,
    reduction,
    reports,
    schedule,
    studies,
)
from frontend.pages.billing import urls as billing
from frontend.pages.comparisons import urls as comparisons
from frontend.pages.distribution import urls as distribution
from frontend.pages.editing import urls as editing
from frontend.pages.explanations import urls as explanations
from frontend.pages.maps import urls as maps
from frontend.pages.runs import views as runs
from frontend.pages.submissions import urls as submissions
from frontend.pages.sweeps import urls as sweeps
from frontend.pages.usage import urls as usage
from frontend.pages.users import urls as users

urlpatterns = [
    path("api/v1/", include("frontend.api.urls")),
    *health.urlpatterns,
    *accounts.urlpatterns,
    *audit.urlpatterns,
    path("studies/", studies.study_list, name="studies"),
    path("studies/new/", studies.new_study, name="study-new"),
    path("studies/<int:study_id>/", studies.study_detail, name="study"),
    path("studies/<int:study_id>/tables/<slug:name>/", studies.study_table, name="study-table"),
    *files.urlpatterns,
    *networks.urlpatterns,
    *submissions.urlpatterns,
    *users.urlpatterns,
    *home.urlpatterns,
    *reports.urlpatterns,
    *agents.urlpatterns,
    *maps.urlpatterns,
    *explanations.urlpatterns,
    *sweeps.urlpatterns,
    *comparisons.urlpatterns,
    *editing.urlpatterns,
    *distribution.urlpatterns,
    *approvals.urlpatterns,
    *billing.urlpatterns,
    *reduction.urlpatterns,
    *usage.urlpatterns,
    *schedule.urlpatterns,
    path("studies/<int:study_id>/run/", runs.start, name="run-start"),
    path("runs/<int:run_id>/", runs.overview, name="run"),
    path("runs/<int:run_id>/progress/", runs.progress, name="run-progress"),
    path("runs/<int:run_id>/cancel/", runs.cancel, name="run-cancel"),
    path("runs/<int:run_id>/findings/", runs.findings, name="run-findings"),
    path("runs/<int:run_id>/tables/", runs.tables, name="run-tables"),
    path("runs/<int:run_id>/tables/<slug:name>/", runs.table, name="run-table"),
    path("runs/<int:run_id>/<slug:method>/", runs.method_page, name="run-method"),
    path("runs/<int:run_id>/<slug:method>/<slug:name>.svg", runs.chart, name="run-chart"),
]

handler400 = "frontend.pages.errors.bad_request"
handler403 = "frontend.pages.errors.forbidden"
handler404 = "frontend.pages.errors.not_found"
handler500 = "frontend.pages.outages.server_error"
