"""Logging in and out."""

from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpResponse
from django.urls import path

from tariffs.store import audit


class Login(LoginView):
    template_name = "login.html"

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        name = form.get_user().get_username()
        audit.record(name, "user.logged_in", f"user {name}")
        return super().form_valid(form)


class Logout(LogoutView):
    http_method_names = ["post"]


urlpatterns = [path("login/", Login.as_view(), name="login"), path("logout/", Logout.as_view(), name="logout")]
