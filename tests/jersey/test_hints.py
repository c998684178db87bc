import pytest

from indexer.cli.app import run
from tests.jersey.pitch import grass, running
from tests.support.videos import write_video


@pytest.fixture
def stderr_of(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_video(tmp_path / "match.mp4", [running("23", index) for index in range(14)])
    write_video(tmp_path / "lawn.mp4", [grass()] * 3)

    def stderr_of(command):
        run([*command.split(), "--db", "index.db"])
        return capsys.readouterr().err

    return stderr_of


def test_the_sports_profile_is_suggested_only_where_it_would_help(stderr_of):
    assert stderr_of("index lawn.mp4") == ""
    assert "--profile sports" in stderr_of("index match.mp4")
    assert stderr_of("search --jersey 23") == ""
    assert stderr_of("search absent").startswith("no match") and "hint" not in stderr_of("search absent")
    assert "match.mp4 was indexed without --profile sports" in stderr_of("search --jersey 9 --video match*")

    assert stderr_of("index match.mp4 --profile sports") == ""
    assert stderr_of("search --jersey 9 --video match*") == "no match\n"
    assert "lawn.mp4 was indexed without" in stderr_of("search --jersey 9")
