from django.urls import path

from frontend.pages import studies

urlpatterns = [path("", studies.study_list, name="home")]
