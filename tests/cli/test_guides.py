"""The guides' commands, run as they are written, print what the guides say."""

import re
import shlex
import shutil
import subprocess
import sys
from contextlib import redirect_stderr
from pathlib import Path

import av
import pytest

from indexer.sample import write_sample

GUIDES = (Path(__file__).parents[2] / "docs/guides.md").read_text(encoding="utf-8")
FOLDER_IN_GUIDES = "/srv/framedex"
# Speed, ids, numbers of sightings, and the bars of a chart, whose width follows the times.
VARYING = re.compile(r"(?<=of video in ).*|\b\d{9}\b|\d+(?= sightings|  /)|[█-▏]+")
PROGRESS = re.compile(r"^cut \d+% of .*\n", re.MULTILINE)
TIME = re.compile(r"\b(\d+):(\d\d):(\d\d[.,]\d+)")
# A moving number is timed by a model, whose results differ a little between processors.
SLACK_SECONDS = 0.3


def commands_in(text):
    blocks = re.findall(r"```console\n(.*?)```", text, re.DOTALL)
    return re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks), re.MULTILINE)


def words_and_times(output):
    output = VARYING.sub("", PROGRESS.sub("", output))
    times = [3600 * int(h) + 60 * int(m) + float(s.replace(",", ".")) for h, m, s in TIME.findall(output)]
    return [line.split() for line in TIME.sub("TIME", output).strip().splitlines()], times


@pytest.fixture
def follow(framedex, monkeypatch):
    """Runs a guide's commands in a folder. framedex runs in this process, which saves its start-up."""

    def follow(text, folder):
        monkeypatch.chdir(folder)
        commands = commands_in(text)
        assert commands
        for command, expected in commands:
            program, *arguments = shlex.split(command)
            if program != "framedex":
                subprocess.run(command, shell=True, check=True)
                continue
            with redirect_stderr(sys.stdout):
                ended = framedex(*arguments)
            words, times = words_and_times(ended.out.replace(str(folder), FOLDER_IN_GUIDES))
            expected_words, expected_times = words_and_times(expected)
            assert words == expected_words, command
            assert times == pytest.approx(expected_times, abs=SLACK_SECONDS), command
            assert ended.code == (1 if expected.startswith("no match") else 0), command

    return follow


def test_each_guide_works_from_the_common_start(follow, tmp_path):
    """One test, so that parallel workers do not each generate and index the sample."""
    start, *guides = GUIDES.split("\n## ")
    folder = tmp_path.resolve() / "checkout"
    (folder / "demo").mkdir(parents=True)
    write_sample(folder / "demo/framedex-demo.mp4", with_russian=True)
    follow(start, folder)
    shutil.copytree(folder, tmp_path / "start")
    for number, guide in enumerate(guides):
        follow(guide, folder)
        folder.rename(tmp_path / f"after-{number}")
        shutil.copytree(tmp_path / "start", folder)

    assert len(list(tmp_path.glob("after-*/stills/*"))) == 1
    [reel] = tmp_path.glob("after-*/23.mp4")
    with av.open(reel) as video:
        assert video.duration / av.time_base == pytest.approx(4.4, abs=SLACK_SECONDS)
