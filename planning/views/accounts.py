"""Signing in and out, and one's own account."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView, LogoutView, PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse_lazy
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from planning.forms.accounts import AccountForm
from planning.models import User


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "HX-Request" in request.headers:
            # The session ended under a page that polls. Reloading that page asks to sign in,
            # where this answer would put the form in the middle of it.
            return HttpResponseClientRefresh()
        return super().get(request, *args, **kwargs)


class ChangePassword(SuccessMessageMixin[PasswordChangeForm], PasswordChangeView):
    template_name = "accounts/password.html"
    success_url = reverse_lazy("account")
    success_message = _("Your password is changed.")


def account(request: HttpRequest) -> HttpResponse:
    # A copy, so that the page does not greet the user by a name that was refused.
    user = User.objects.get(username=request.user.get_username())
    form = AccountForm(request.POST if request.method == "POST" else None, instance=user)
    if form.is_valid():
        form.save(commit=False).save(update_fields=AccountForm.Meta.fields)
        messages.success(request, _("Your changes are saved."))
        return redirect("account")
    context = {"form": form, "email_enabled": settings.EMAIL_ENABLED}
    return render(request, "accounts/account.html", context)


urlpatterns = [
    path("account/", account, name="account"),
    path("account/password/", ChangePassword.as_view(), name="password"),
    path("sign-in/", SignIn.as_view(), name="login"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="logout"),
]
