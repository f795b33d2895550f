"""One's own API tokens. Nobody sees those of another, superusers included."""

from typing import cast

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from planning.forms.accounts import TokenForm
from planning.models import User
from planning.operations.teams.tokens import issue_token, revoke_token
from planning.views.paging import page_of


@never_cache
def token_list(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form, secret = TokenForm(request.POST if request.method == "POST" else None), ""
    # Reloading the page that shows the secret would otherwise make another token unnoticed.
    if form.is_valid() and user.tokens.usable().filter(name=form.cleaned_data["name"]).exists():
        form.add_error("name", _("You have a token of this name. Revoke it, or choose another."))
    if form.is_valid():
        # No redirect, since the secret would have to be stored to outlive it.
        form, secret = TokenForm(), issue_token(user, **form.cleaned_data)
    context = {"form": form, "secret": secret, "page": page_of(request, user.tokens.all())}
    return render(request, "accounts/tokens.html", context)


@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(cast(User, request.user).tokens.all(), pk=pk)
    revoke_token(token)
    messages.success(request, _("The token “%(name)s” is revoked.") % {"name": token.name})
    return redirect("tokens")


urlpatterns = [
    path("account/tokens/", token_list, name="tokens"),
    path("account/tokens/<int:pk>/revoke/", revoke, name="token-revoke"),
]
