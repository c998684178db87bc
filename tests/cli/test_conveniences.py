"""Importing the product, naming its videos, and completing its commands in a shell."""

import os
import subprocess
import sys

import pytest

import framedex
import indexer
from indexer.cli.app import run
from storage.store import Store
from tests.support.sightings import add_video


def test_framedex_has_the_names_of_indexer():
    assert {name: getattr(framedex, name) for name in dir(framedex)} == {
        name: getattr(indexer, name) for name in indexer.__all__
    }


@pytest.mark.parametrize(
    ("file", "arguments"),
    [
        ("storage.py", ["-c", "import framedex"]),
        ("indexer.py", ["-c", "import framedex"]),
        ("detection/__init__.py", ["-c", "from indexer import Index"]),
        ("storage.py", ["-m", "indexer", "videos"]),
    ],
)
def test_a_module_that_hides_ours_is_named(tmp_path, file, arguments):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).touch()
    ended = subprocess.run([sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True)
    assert ended.returncode
    assert f"{tmp_path / file.split('/')[0]} hides framedex's own" in ended.stderr.splitlines()[-1]
    assert "-c" in arguments or len(ended.stderr.splitlines()) == 1


def test_a_folder_of_data_hides_nothing(tmp_path):
    (tmp_path / "storage").mkdir()
    assert subprocess.run([sys.executable, "-c", "import framedex"], cwd=tmp_path).returncode == 0


def test_a_video_is_found_by_its_name_unless_that_is_a_file_here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Store(create=True) as store, framedex.Index() as index:
        for path in "/a/news.mp4", "/a/match.mp4", "/b/match.mp4":
            add_video(store, path, [])
        assert index.video("news.mp4").path == "/a/news.mp4"
        assert [index.video(name) for name in ("news", "*.mp4", "a", "a/news.mp4")] == [None] * 4
        with pytest.raises(framedex.InputError, match="2 videos have this name"):
            index.video("match.mp4")
        (tmp_path / "news.mp4").touch()
        assert index.video("news.mp4") is None


def test_completion_is_installed_and_completes(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr("shellingham.detect_shell", lambda: ("bash", "/bin/bash"))
    with pytest.raises(SystemExit, match="0"):
        run(["--install-completion"])
    [script] = tmp_path.glob(".bash_completions/*")
    program = tmp_path / "framedex"
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m framedex "$@"\n')
    program.chmod(0o755)
    typed = f"source {script}; COMP_WORDS=(framedex clips --pa); COMP_CWORD=2; _framedex_completion framedex"
    environment = {**os.environ, "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    ended = subprocess.run(
        ["bash", "-c", typed + '; echo "${COMPREPLY[@]}"'], env=environment, capture_output=True
    )
    assert ended.stdout == b"--pad\n"
