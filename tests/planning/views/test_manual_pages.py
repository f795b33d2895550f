import re
from urllib.parse import urldefrag, urljoin

import pytest


def test_every_link_of_the_manual_opens_from_the_sign_in_page(client, db):
    assert 'href="/manual/"' in client.get("/", follow=True).text
    texts, waiting = {}, ["/manual/"]
    while waiting:
        path, anchor = urldefrag(waiting.pop())
        if path not in texts:
            response = client.get(path)
            assert response.status_code == 200, path
            texts[path] = "" if response.streaming else response.text.partition("<article")[2]
            article = texts[path].partition("</article>")[0]
            links = re.findall(r'(?:href|src)="(?!https:)([^"]+)"', article)
            waiting += [urljoin(path, link) for link in links]
        assert not anchor or f'id="{anchor}"' in texts[path], (path, anchor)
    assert {"/manual/docs/tutorial.csv", "/manual/docs/images/run.png"} <= texts.keys()
    assert "<table" in texts["/manual/docs/formats.md"]


@pytest.mark.parametrize("name", ["manage.py", "docs/../manage.py", "docs", "docs/none.md"])
def test_nothing_but_the_manual_is_served(client, db, name):
    assert client.get(f"/manual/{name}").status_code == 404
