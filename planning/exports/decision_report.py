"""The decision report: one HTML file that needs no script and no other file."""

from pathlib import Path

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from planning.presentation import RunReport
from planning.presentation.provenance import Approval, provenance
from planning.presentation.version_inputs import inputs_context

STYLES = Path(__file__).parent.parent / "static" / "planning"
# A longer list of works would come between the advice and its proof, so it goes to the appendix.
MOST_WORKS_IN_FRONT = 24


def decision_report(report: RunReport, *, back_url: str = "") -> str:
    """Of a run that has a plan. With `back_url`, the screen shows a way back and a download."""
    run, approval = report.run, Approval(report.run)
    styles = [(STYLES / name).read_text("utf-8") for name in ("dikesite.css", "report.css")]
    footer = f"{approval.label} · {run} · SHA-256 {run.version.sha256}"
    context = {
        **inputs_context(run.version),
        "run": run,
        "ring": run.version.scenario.ring,
        "report": report,
        "result": report.result,
        "plan": report.plan,
        "many_works": report.plan and len(report.plan.works) > MOST_WORKS_IN_FRONT,
        "approval": approval,
        "provenance": provenance(report),
        "styles": SafeString("".join(styles)),
        # The footer is a CSS string, which has escapes of its own.
        "footer": "".join(f"\\{ord(letter):06x}" for letter in footer),
        "back_url": back_url,
    }
    return render_to_string("report/report.html", context)
