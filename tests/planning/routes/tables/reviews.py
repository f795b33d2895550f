from tests.planning.routes.table import (
    COMMENT,
    DECIDE,
    EDIT,
    FORM,
    POST,
    READ,
    SIGNED_IN,
    WITHDRAW,
    Route,
)

WHY = {"comment": "Seen."}

ROUTES = [
    Route("inbox", SIGNED_IN),
    Route("reviews", SIGNED_IN),
    Route("ring-reviews", READ, "ring"),
    Route("run-submit", EDIT, "run", FORM),
    Route("review", READ, "review"),
    Route("review-confirm", DECIDE, "review", POST, WHY),
    Route("review-approve", DECIDE, "review", POST, WHY),
    Route("review-send-back", DECIDE, "review", POST, WHY),
    Route("review-withdraw", WITHDRAW, "review", POST, WHY),
    Route("review-comment", COMMENT, "review", POST, WHY),
    Route("audit", SIGNED_IN),
    Route("audit", READ, query="ring={w.ring.pk}"),
    Route("audit-export", SIGNED_IN, query="format=csv"),
    Route("audit-export", READ, query="format=xlsx&ring={w.ring.pk}"),
    Route("ring-as-of", READ, "ring"),
]
