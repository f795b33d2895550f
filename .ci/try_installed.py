"""Uses an installed Dikesite whose `serve` is starting. Arguments: the checkout, and its log."""

import json
import re
import subprocess
import sys
import sysconfig
import time
from pathlib import Path
from urllib.error import URLError
from urllib.request import ProxyHandler, Request, build_opener

checkout, log = map(Path, sys.argv[1:])
installed = Path(sysconfig.get_path("purelib"))


def output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def get(url, language="en"):
    request = Request(url, headers={"Accept-Language": language})
    with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
        return response.read().decode()


def healthy_address():
    for _ in range(600):
        time.sleep(0.5)
        assert "Traceback" not in log.read_text()
        if found := re.search(r"http://127\.0\.0\.1:\d+", log.read_text()):
            try:
                get(f"{found[0]}/healthz")
            except URLError:
                continue
            return found[0]
    sys.exit("/healthz never answered 200.")


folders = ["dikesite", "planning", "solver", "templates"]
for name in output("git", "-C", checkout, "ls-files", *folders).splitlines():
    place = installed / "dikesite" if name.startswith("templates/") else installed
    assert (place / name).is_file(), f"{name} is not installed"

commands = output(sys.executable, checkout / "manage.py", "help", "--commands")
assert output("dikesite", "help", "--commands") == commands

address = healthy_address()
page = get(address)
assert 'name="password"' in page
assert "Sign in" in page
assert "Sign in" not in get(address, language="nl")
linked = re.findall(r'"(/static/[^"]+)"', page)
assert linked
for path in [*linked, "/static/plotly/plotly.min.js"]:
    assert get(address + path)

assert "Tutorial" in get(f"{address}/manual/")
assert "segment" in get(f"{address}/manual/docs/tutorial.csv")

result = output("dikesite", "solve", "--json", checkout / "tests/cases/van-dantzig.json")
assert json.loads(result)["status"] == "optimal"
print(output("dikesite", "load_examples"), output("dikesite", "verify_audit"), sep="", end="")
print("The installed Dikesite serves and solves.")
