import stat
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ImproperlyConfigured
from redis import Redis

from dikesite.embedded_queue import embedded_queue
from dikesite.home import Home
from tests.elsewhere import Installation


def test_the_secret_key_is_private_and_the_same_for_all_who_ask(tmp_path):
    home = Home(tmp_path / "new")
    with ThreadPoolExecutor(8) as pool:
        [key] = set(pool.map(lambda _: home.secret_key(), range(8)))
    [file] = home.path.iterdir()
    assert len(key) >= 50
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert Home(tmp_path / "other").secret_key() != key


def test_a_home_that_cannot_be_made_names_the_setting(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ImproperlyConfigured, match="Set DIKESITE_HOME"):
        Home(tmp_path / "file" / "home").create()


@pytest.mark.parametrize(
    "name", ['é"b"#%', "a b", "a=b", "long" * 40], ids=["odd", "space", "equals", "long"]
)
def test_the_queue_is_private_whatever_the_home_is_called(tmp_path_factory, name):
    home = Home(tmp_path_factory.mktemp("q") / name)
    home.create()
    with embedded_queue(home), Redis(unix_socket_path=str(home.queue_socket)) as client:
        assert str(home.queue_socket) in client.client_info()["addr"]
        assert client.config_get("port") == {"port": "0"}
        assert stat.S_IMODE(home.queue_socket.stat().st_mode) == 0o700
        assert stat.S_IMODE(home.queue_socket.parent.stat().st_mode) == 0o700
    assert not home.queue_socket.parent.exists()


def test_a_damaged_database_is_named_as_the_cause(tmp_path):
    installation = Installation(tmp_path)
    installation.home.database.write_text("Not a database, but long enough to have its header.")
    assert "not a database" in installation.manage("standards", "16", status=2)
