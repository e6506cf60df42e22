from django.urls import path

from frontend.pages.editing import actions, history

urlpatterns = [
    path("studies/start/", actions.start, name="study-start"),
    path("studies/<int:study_id>/check/", actions.check, name="study-check"),
    path("studies/<int:study_id>/tables/<slug:name>/edit/", actions.edit, name="study-edit"),
    path("studies/<int:study_id>/tables/<slug:name>/paste/", actions.paste, name="study-paste"),
    path("studies/<int:study_id>/history/", history.study_history, name="study-history"),
    path("studies/<int:study_id>/history/<int:revision>/", history.study_change, name="study-change"),
    path("studies/<int:study_id>/history/<int:revision>/undo/", history.undo, name="study-undo"),
]
