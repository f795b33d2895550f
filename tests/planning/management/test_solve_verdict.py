import io

import pytest
from django.core.management import call_command

# Invented. The law gives trajectory 16-1 at most 1/30,000, and others of ring 16 1/10,000.
TABLE = """\
ring,segment,trajectory,probability,alpha,rise_cm_per_year,fixed_cost,cost_per_cm,damage,growth
16,north,{},0.00005,0.03,0,5000,20,100,0
"""


@pytest.mark.parametrize(
    ("trajectory", "verdict"), [("", "May miss the standard"), ("16-1", "Misses the standard")]
)
def test_the_verdict_heeds_the_trajectory_that_the_file_names(tmp_path, trajectory, verdict):
    file, out = tmp_path / "ring.csv", io.StringIO()
    file.write_text(TABLE.format(trajectory))
    call_command("solve", file, stdout=out, stderr=io.StringIO())
    assert verdict in out.getvalue()
