from django.urls import path

from frontend.pages.explanations import views

urlpatterns = [
    path("runs/<int:run_id>/explain/<slug:table>/<slug:column>/", views.explanation, name="run-explanation"),
    path("runs/<int:run_id>/input/<slug:table>/", views.frozen_input, name="run-input"),
]
