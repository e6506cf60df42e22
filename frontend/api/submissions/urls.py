from django.urls import path

from frontend.api.submissions import endpoints

_ONE = "submissions/<int:submission_id>/"

urlpatterns = [
    path("studies/<int:study_id>/submissions/", endpoints.StudySubmissions.as_view(), name="study-submissions"),
    path("submissions/", endpoints.Submissions.as_view(), name="submissions"),
    path(_ONE, endpoints.Submission.as_view(), name="submission"),
    path(f"{_ONE}file/", endpoints.SubmissionFile.as_view(), name="submission-file"),
    path(f"{_ONE}review/", endpoints.SubmissionReview.as_view(), name="submission-review"),
    path(f"{_ONE}refresh/", endpoints.RefreshSubmission.as_view(), name="submission-refresh"),
    path(f"{_ONE}accept/", endpoints.AcceptSubmission.as_view(), name="submission-accept"),
    path(f"{_ONE}reject/", endpoints.RejectSubmission.as_view(), name="submission-reject"),
]
