from django.urls import path

from frontend.pages.submissions import views

urlpatterns = [
    path("submissions/", views.submission_list, name="submissions"),
    path("submissions/new/", views.new_submission, name="submission-new"),
    path("submissions/<int:submission_id>/", views.submission_detail, name="submission"),
    path("submissions/<int:submission_id>/effect/", views.submission_effect, name="submission-effect"),
]
