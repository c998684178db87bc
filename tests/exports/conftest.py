import pytest

from indexer.cli.app import run
from storage.store import Store


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "index.db", create=True) as store:
        yield store


@pytest.fixture
def command(store, tmp_path, capsys):
    """Runs `framedex export`, and returns its exit code, its output and its messages."""

    def command(*arguments):
        code = run(["export", *map(str, arguments), "--db", str(tmp_path / "index.db")])
        return code, *capsys.readouterr()

    return command


@pytest.fixture
def export(command):
    def export(format_name, *arguments):
        code, output, messages = command("--format", format_name, *arguments)
        assert code == 0, messages
        return output

    return export
