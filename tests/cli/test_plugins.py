"""Another package, really installed, used from the command line."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.support.bulletin import write_word

MODULE = """
import numpy as np
from indexer.plugins import Box, Format, Reading, TextLine

class Middle:
    def detect(self, image, explain=None):
        return [TextLine.upright(Box(4, 28, 100, 34))] if image.shape[:2] == (96, 192) else []

class Bright:
    def binarize(self, image, explain=None):
        return np.atleast_3d(image).min(axis=2) > 180

class Device:
    def __init__(self, device):
        self.device = device

    def read(self, chip, explain=None):
        return Reading(f"read on {self.device}", 0.99)

def refuses():
    raise RuntimeError("no licence")

SHOUT = Format(lambda selection: (f"{hit.text.upper()}!" for hit in selection.hits), ".shout", "text/plain")
"""
ENTRY_POINTS = """
[framedex.detectors]
middle = extras:Middle
broken = no_such_module:Detector
neural = extras:Middle
[framedex.binarizers]
bright = extras:Bright
[framedex.recognizers]
device = extras:Device
refuses = extras:refuses
[framedex.exports]
shout = extras:SHOUT
wrong = extras:Middle
"""


@pytest.fixture(scope="module")
def framedex(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugins")
    with zipfile.ZipFile(wheel := folder / "extras-1-py3-none-any.whl", "w") as package:
        package.writestr("extras.py", MODULE)
        package.writestr("extras-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: extras\nVersion: 1\n")
        package.writestr("extras-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        package.writestr("extras-1.dist-info/entry_points.txt", ENTRY_POINTS)
        package.writestr("extras-1.dist-info/RECORD", "")
    install = ["pip", "install", "--quiet", "--no-index", "--target", folder / "site", wheel]
    subprocess.run([sys.executable, "-m", *install], check=True, capture_output=True)
    path = os.pathsep.join(filter(None, [str(folder / "site"), os.environ.get("PYTHONPATH")]))
    write_word(folder / "word.mp4", "Harbour")

    def call(*arguments):
        command, environment = (
            [sys.executable, "-m", "indexer", *arguments],
            os.environ | {"PYTHONPATH": path},
        )
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)

    return call


def test_every_kind_of_plug_in_is_used(framedex):
    methods = "--detector", "middle", "--binarizer", "bright", "--ocr", "device"
    assert framedex("index", "word.mp4", *methods, "--db", "own.db").returncode == 0
    exported = framedex("export", "--format", "shout", "--db", "own.db")
    assert exported.stdout == "READ ON CPU!"
    assert "warning: the plug-in 'wrong' of extras is left out" in exported.stderr


def test_a_plug_in_that_fails_to_load_is_named_and_breaks_nothing(framedex):
    indexed = framedex("index", "word.mp4", "--json")
    assert (indexed.returncode, json.loads(indexed.stdout)["sightings"]) == (0, 1)
    assert sorted(indexed.stderr.splitlines()) == [
        "warning: the plug-in 'broken' of extras is left out: ModuleNotFoundError: No module named 'no_such_module'",  # noqa: E501
        "warning: the plug-in 'neural' of extras is left out: its name is taken",
    ]


def test_a_plug_in_that_fails_to_start_gives_one_line(framedex):
    ended = framedex("index", "word.mp4", "--ocr", "refuses")
    assert ended.returncode == 3
    assert (
        ended.stderr.splitlines()[-1]
        == "error: the recognizer 'refuses' did not start: RuntimeError: no licence"
    )
