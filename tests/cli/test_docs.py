"""The manual keeps up with the commands and the API."""

import re
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
import typer
from PIL import Image

import indexer
from detection.catalog import BINARIZERS, DETECTORS, RECOGNIZERS
from indexer.cli.app import app
from indexer.scan.profiles import PROFILES
from tests.support.bulletin import write_bulletin
from tests.support.videos import draw_text

DOCS = Path(__file__).parents[2] / "docs"
COMMANDS = typer.main.get_command(app).commands
API = (DOCS / "api.md").read_text(encoding="utf-8")
_, *PARTS = re.split(r"^## (.+)$", (DOCS / "commands.md").read_text(encoding="utf-8"), flags=re.MULTILINE)
SECTIONS = dict(zip(PARTS[::2], PARTS[1::2], strict=True))


def options_in(text):
    return set(re.findall(r"--[a-z][a-z-]*", text))


def options_of(command):
    return options_in(
        " ".join(name for parameter in command.params for name in parameter.opts + parameter.secondary_opts)
    )


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_documented_for_its_command(name):
    shared = [text for title, text in SECTIONS.items() if re.match(rf"\s*For [^.;]*`{name}`", text)]
    assert options_of(COMMANDS[name]) <= options_in(
        " ".join([SECTIONS[name], SECTIONS["Shared options"], *shared])
    )


def test_every_documented_option_exists():
    assert options_in(" ".join(SECTIONS.values())) <= set().union(*map(options_of, COMMANDS.values()))


@pytest.mark.parametrize(
    ("option", "names"),
    [("detector", DETECTORS), ("binarizer", BINARIZERS), ("ocr", RECOGNIZERS), ("profile", PROFILES)],
)
def test_help_and_manual_name_every_choice(option, names):
    [parameter] = [each for each in COMMANDS["index"].params if each.name == option]
    [row] = re.findall(rf"^\| `--{option} .*", "".join(PARTS), re.MULTILINE)
    assert [name for name in names if name not in parameter.help or f"`{name}`" not in row] == []


def headings_of(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    titles = re.findall(r"^#+ (.+)$", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize(
    "page", [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name
)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for file, heading in re.findall(r"\]\((?!http)([^#)]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.is_file(), file
        assert not heading or heading in headings_of(target), f"{file}#{heading}"


def test_every_public_name_loads_and_is_documented():
    methods = [name for name in vars(indexer.Index) if not name.startswith("_") and name != "close"]
    options = [
        each.name for kind in (indexer.Settings, indexer.Policy, indexer.Search) for each in fields(kind)
    ]
    assert [getattr(indexer, name).__name__ for name in indexer.__all__] == indexer.__all__
    assert [
        name for name in (*indexer.__all__, *methods, *options) if not re.search(rf"\b{name}\b", API)
    ] == []


def test_the_examples_print_what_the_manual_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_bulletin(tmp_path / "news.mp4")
    write_bulletin(tmp_path / "archive/monday.mp4")
    write_bulletin(tmp_path / "archive/proxies/monday.mp4")
    Image.fromarray(draw_text(np.zeros((64, 192, 3), np.uint8), "Welcome", (12, 12))).save("slide.png")
    examples = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", API, re.DOTALL)
    assert len(examples) == API.count("```python")
    for code, printed in examples:
        exec(code, {})
        assert capsys.readouterr().out == printed
    assert "Second" in Path("news.srt").read_text()
    assert Image.open("hit.png").size == (192, 96)
