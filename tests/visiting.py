"""A user of a real server, over HTTP."""

from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from urllib.parse import urlencode, urlsplit

from tests.planning.fixtures.form_pages import FormPage

FORM = "application/x-www-form-urlencoded"


@dataclass(frozen=True)
class Response:
    status_code: int
    location: str
    content: bytes


class Visitor:
    """Keeps cookies and follows no redirect. It can stand for Django's client in a FormPage."""

    def __init__(self, url):
        self.address = urlsplit(url).netloc
        self.cookies = SimpleCookie()

    def sign_in(self, username, password):
        page = self.form("/sign-in/").send(username=username, password=password)
        assert page.response.status_code == 302, f"{username} could not sign in"
        return self

    def form(self, path):
        return FormPage(self, path, self.get(path))

    def press(self, path, **fields):
        """Send a form that is little more than a button."""
        token = self.cookies["csrftoken"].value
        return self.post(path, urlencode({"csrfmiddlewaretoken": token, **fields}))

    def get(self, path):
        return self.request("GET", path)

    def post(self, path, body, content_type=FORM):
        return self.request("POST", path, body, {"Content-Type": content_type})

    def request(self, method, path, body=None, headers=None):
        cookies = "; ".join(f"{name}={one.coded_value}" for name, one in self.cookies.items())
        with closing(HTTPConnection(self.address, timeout=60)) as connection:
            connection.request(method, path, body, {"Cookie": cookies, **(headers or {})})
            response = connection.getresponse()
            for cookie in response.headers.get_all("Set-Cookie", []):
                self.cookies.load(cookie)
            return Response(response.status, response.getheader("Location", ""), response.read())
