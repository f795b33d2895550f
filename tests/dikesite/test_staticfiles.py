import pytest
from django.contrib.staticfiles import finders


@pytest.mark.parametrize(
    "path", ["plotly/plotly.min.js", "bootstrap/css/bootstrap.min.css", "admin/css/base.css"]
)
def test_libraries_are_served_without_collectstatic(client, path):
    assert client.head(f"/static/{path}").status_code == 200


@pytest.mark.django_db
@pytest.mark.parametrize("path", ["plotly/widgetbundle.js", "plotly/templates/plotly.json"])
def test_the_rest_of_the_plotly_package_is_not_served(client, path):
    assert client.head(f"/static/{path}").status_code == 404
    assert not finders.find(path)
