from django.urls import path

from frontend.pages.users import account, administration

urlpatterns = [
    path("users/", administration.user_list, name="users"),
    path("users/<int:user_id>/", administration.user_detail, name="user"),
    path("account/", account.account, name="account"),
    path("account/password/", account.password, name="account-password"),
]
