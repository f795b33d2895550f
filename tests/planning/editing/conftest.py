"""Fill in a page's form as a browser does: what is left alone is sent as it was shown."""

from html import unescape
from html.parser import HTMLParser
from urllib.parse import urlencode

import pytest
from django.test import Client
from django.urls import reverse


class FormPage(HTMLParser):
    def __init__(self, client, url, response):
        super().__init__()
        self.client, self.url, self.response = client, url, response
        self.values, self._open, self._in_template = {}, None, False
        self.html = response.content.decode()
        self.text = unescape(self.html)
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self._in_template |= tag == "template"
        if self._in_template or "disabled" in attributes:
            return
        if tag == "input" and "name" not in attributes:
            return
        if tag == "input" and attributes["type"] == "checkbox":
            if "checked" in attributes:
                self.values[attributes["name"]] = "on"
        elif tag == "input":
            self.values[attributes["name"]] = attributes.get("value", "")
        elif tag in ("select", "textarea"):
            self._open = (tag, attributes["name"])
        elif tag == "option" and self._open:
            self.values.setdefault(self._open[1], attributes["value"])
            if "selected" in attributes:
                self.values[self._open[1]] = attributes["value"]

    def handle_data(self, text):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = text.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        self._in_template &= tag != "template"
        if tag in ("select", "textarea"):
            self._open = None

    def send(self, typed=None, *, to=None, **more):
        body = urlencode({**self.values, **(typed or {}), **more})
        kind = "application/x-www-form-urlencoded"
        return FormPage(self.client, self.url, self.client.post(to or self.url, body, kind))

    def save(self, typed=None, **more):
        page = self.send(typed, **{"reason": "New survey", **more})
        assert page.response.status_code == 302, page.faults
        return page

    @property
    def faults(self):
        editor = self.response.context["editor"]
        return [dict(editor.form.errors), editor.row_faults]


@pytest.fixture
def visit(analyst):
    """`visit("ring-edit", ring)`, as the analyst unless `user` says otherwise."""

    def open_page(route, row=None, *, user=analyst, query=""):
        client = Client(enforce_csrf_checks=True)
        client.force_login(user)
        url = reverse(route, args=[row.pk] if row else [])
        return FormPage(client, url, client.get(url + query))

    return open_page
