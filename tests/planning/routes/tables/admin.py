from django.contrib.contenttypes.models import ContentType

from tests.planning.routes.table import (
    EDIT,
    EDIT_IN_SOME_TEAM,
    FORM,
    MANAGE_TEAM,
    MEMBERS,
    POST,
    PUBLIC,
    READ,
    READ_TEAM,
    SIGNED_IN,
    SUPERUSER,
    USERS,
    Route,
    Rule,
    only,
)

FIXED = only()
NEVER = only(aware=USERS)
EDIT_PRESET = Rule(EDIT.allowed, aware=MEMBERS)


def model(
    name, row, *, read=READ, change=EDIT, add=EDIT_IN_SOME_TEAM, delete=None, lists=SIGNED_IN
):
    prefix = f"admin:planning_{name}"
    return [
        Route(f"{prefix}_changelist", lists),
        Route(f"{prefix}_add", add, methods=FORM),
        Route(f"{prefix}_change", read, row),
        Route(f"{prefix}_change", change, row, POST),
        Route(f"{prefix}_history", read, row),
        Route(f"{prefix}_delete", delete or change, row),
        # Only a redirect to the change page, which it does not look up.
        Route(f"/admin/planning/{name}/{{}}/", SIGNED_IN, row),
    ]


class RingType:
    """Read when the path is built, since there is no database yet."""

    def __str__(self):
        return str(ContentType.objects.get(app_label="planning", model="dikering").pk)


ROUTES = [
    Route("admin:index", SIGNED_IN),
    Route("admin:app_list", SIGNED_IN, before=("planning",)),
    Route("admin:login", PUBLIC, methods=FORM),
    Route("admin:logout", PUBLIC, methods=POST),
    Route("admin:password_change", SIGNED_IN, methods=FORM),
    Route("admin:password_change_done", SIGNED_IN),
    Route("admin:jsi18n", SIGNED_IN),
    Route(
        "admin:autocomplete",
        SIGNED_IN,
        query="app_label=planning&model_name=segment&field_name=ring",
    ),
    Route("admin:view_on_site", READ, "ring", before=(RingType(),)),
    Route("/admin/r/{}/{}/", READ, "ring", before=(RingType(),)),
    Route("/admin/anything-else", only(aware=())),
    Route("admin:auth_user_password_change", SUPERUSER, "account", FORM),
    *model(
        "user",
        "account",
        read=SUPERUSER,
        change=SUPERUSER,
        add=SUPERUSER,
        delete=NEVER,
        lists=SUPERUSER,
    ),
    *model(
        "team",
        "team",
        read=READ_TEAM,
        change=MANAGE_TEAM,
        add=SUPERUSER,
        delete=only("superuser", aware=MEMBERS),
    ),
    *model("discretization", "grid", read=READ_TEAM, change=EDIT_PRESET),
    *model("discountschedule", "schedule", read=READ_TEAM, change=EDIT_PRESET),
    *model("dikering", "ring"),
    *model("segment", "segment"),
    *model("measure", "measure"),
    *model("climateoutlook", "climate"),
    *model("economicoutlook", "economy"),
    *model("scenario", "scenario"),
    *model("scenarioversion", "version", change=FIXED, add=NEVER),
    *model("run", "run", change=FIXED, add=NEVER),
    *model("review", "review", change=FIXED, add=NEVER),
]
