from django.urls import path

from frontend.pages.maps import charts, views

urlpatterns = [
    path("runs/<int:run_id>/map/", views.grid_map, name="run-map"),
    path("runs/<int:run_id>/map/map.svg", views.map_file, name="run-map-file"),
    path("runs/<int:run_id>/names/", views.names, name="run-names"),
    *charts.urlpatterns,
]
