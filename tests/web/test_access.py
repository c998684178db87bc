import signal
import socket
import subprocess
import sys

import httpx2
import pytest
from fastapi.testclient import TestClient

from indexer.cli.app import run
from indexer.web.app import create_app

TOKEN = "a-token-for-these-tests"


@pytest.fixture(scope="module")
def guarded_app(archive):
    return create_app(archive.index, token=TOKEN)


@pytest.fixture
def guarded(guarded_app):
    return TestClient(guarded_app, "http://archive.example", follow_redirects=False)


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:8000", 200),
        ("LOCALHOST", 200),
        ("127.0.0.1:8000", 200),
        ("[::1]:8000", 200),
        ("[::1]", 200),
        ("archive.example", 400),
        ("localhost.example:8000", 400),
        ("127.0.0.1.example", 400),
        ("", 400),
    ],
)
def test_without_a_token_only_loopback_names_pass(client, host, status):
    assert client.get("/api/ingestion", headers={"Host": host}).status_code == status


def test_every_route_needs_the_token(guarded, guarded_app):
    paths = [path.format(video_id=1, sighting_id=1) for path in guarded_app.openapi()["paths"]]
    assert "/api/videos/1/media" in paths
    for path in [*paths, "/", "/videos/1", "/docs", "/openapi.json"]:
        assert guarded.get(path).status_code == 401, path


@pytest.mark.parametrize(("given", "status"), [(TOKEN, 200), (TOKEN[:-1], 401), ("", 401), ("é", 401)])
def test_a_program_sends_the_token_in_a_header(guarded, given, status):
    headers = {"Authorization": f"Bearer {given}".encode()}
    assert guarded.get("/api/ingestion", headers=headers).status_code == status


def test_signing_in_sets_a_cookie_that_does_not_give_the_token_away(guarded):
    assert guarded.post("/", data={"token": "wrong"}).status_code == 401
    assert guarded.post("/", data={"token": TOKEN, "padding": "x" * 5000}).status_code == 401
    answer = guarded.post("/videos/1?hit=7", data={"token": f" {TOKEN}\n"})
    assert (answer.status_code, answer.headers["location"]) == (303, "/videos/1?hit=7")
    assert "HttpOnly" in answer.headers["set-cookie"]
    assert TOKEN not in answer.headers["set-cookie"]
    assert guarded.get("/api/ingestion").status_code == 200


def test_signing_in_never_leads_to_another_host(guarded):
    answer = guarded.post("http://archive.example//other.example/", data={"token": TOKEN})
    assert answer.headers["location"] == "/other.example/"


@pytest.mark.parametrize("path", ["/", "/docs", "/api/ingestion", "/no/such/page"])
def test_every_answer_forbids_inline_and_foreign_code(client, path):
    headers = client.get(path).headers
    assert "default-src 'none'; script-src 'self';" in headers["content-security-policy"]
    assert "unsafe" not in headers["content-security-policy"]
    assert headers["x-content-type-options"] == "nosniff"


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["--host", "0.0.0.0"], 2, "set FRAMEDEX_TOKEN"),
        (["--token", "secret"], 2, "16 or more"),
        ([], 3, "no index here"),
    ],
)
def test_serve_refuses_to_start(tmp_path, capsys, monkeypatch, arguments, code, cause):
    """There is no index, so a check that failed would not leave a server listening."""
    monkeypatch.delenv("FRAMEDEX_TOKEN", raising=False)
    assert run(["serve", "--db", str(tmp_path / "none.db"), *arguments]) == code
    assert cause in capsys.readouterr().err


def test_serve_names_a_port_that_is_taken(archive, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert run(["serve", "--db", str(archive.db), "--port", str(taken.getsockname()[1])]) == 3
    assert "already in use" in capsys.readouterr().err


def test_serve_listens_on_loopback_until_ctrl_c(archive, monkeypatch):
    monkeypatch.setenv("FRAMEDEX_TOKEN", TOKEN)
    command = [sys.executable, "-m", "indexer", "serve", "--port", "0", "--db", archive.db]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            with httpx2.Client(base_url=address, trust_env=False, timeout=60) as client:
                assert client.get("/api/ingestion").status_code == 401
                assert client.get("/api/ingestion", headers={"Authorization": f"Bearer {TOKEN}"}).is_success
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 0
        finally:
            server.kill()
        assert "Traceback" not in server.stderr.read()
