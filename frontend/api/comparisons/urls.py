from django.urls import path

from frontend.api.comparisons import endpoints

urlpatterns = [
    path("compare/", endpoints.Comparison.as_view(), name="compare"),
    path("compare/causes/", endpoints.Causes.as_view(), name="compare-causes"),
    path("runs/<int:run_id>/other-rules/", endpoints.OtherRules.as_view(), name="run-other-rules"),
]
