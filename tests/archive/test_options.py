"""Which settings a video gets: its own, its folders', and those that were given."""

import contextlib
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer import InputError, Options, Policy, Settings, Status
from indexer.archive.choosing import Chooser
from indexer.archive.option_files import read_options
from indexer.settings import changed
from tests.support.bulletin import write_word

TEXT = '# Fußball\nprofile = "sports"\n\nrate = 2\n'


def chosen(folder, options=None):
    return Chooser(Options.of(options)).settings_for(str(folder / "a.mp4"), None)


def test_one_run_serves_news_and_sport_and_undoes_nothing(index, archive):
    for name in "news/a", "sport/b", "own/c":
        write_word(archive / f"{name}.mp4", name[-1] * 3)
    (archive / "sport/framedex.toml").write_text('profile = "sports"')
    index.add(archive / "own/c.mp4", Settings(profile="fast"))

    assert index.ingest(archive, policy=Policy(jobs=1)).counts[Status.INDEXED] == 2
    assert [video.settings["profile"] for video in index.videos()] == ["default", "fast", "sports"]

    def due(settings):
        outcomes = index.ingest(archive, settings, Policy(dry_run=True)).outcomes
        return sorted(each.video[-5] for each in outcomes if each.status is Status.PENDING)

    assert due(None) == []
    assert due(Options(profile="default")) == due(Settings()) == ["b", "c"]
    assert due(Options(reset=True)) == ["c"]
    (archive / "sport/framedex.toml").unlink()
    assert due(None) == []


def test_a_folder_with_bad_options_or_a_missing_engine_holds_up_no_other(index, archive):
    for name in "typo", "engine", "a":
        write_word(archive / name / "a.mp4", name)
    (archive / "typo/framedex.toml").write_text('profil = "sports"')
    (archive / "engine/framedex.toml").write_text('device = "abacus"')
    report = index.ingest(archive, policy=Policy(jobs=1))
    assert ["profil" in report.errors[0], "abacus" in report.errors[1]] == [True, True]
    assert [video.state for video in index.videos()] == ["done", "waiting", "waiting"]


def test_the_nearest_file_wins_key_by_key_and_an_option_over_all(tmp_path):
    (inner := tmp_path / "a/b").mkdir(parents=True)
    (tmp_path / "framedex.toml").write_text('profile = "fast"\nregion = "top"\nocr = "tesseract"')
    (inner / "FrameDex.TOML").write_text('region = [0, 0.8, 1, 0.2]\nlang = "rus"')
    assert chosen(inner) == Settings(profile="fast", region="0,0.8,1,0.2", ocr="tesseract", lang="rus")
    assert chosen(inner, Options(ocr="neural", region=None)) == Settings(profile="fast")
    assert chosen(inner, Settings()) == Settings()


def test_a_setting_goes_with_the_choice_that_it_belongs_to():
    fixed = changed(Settings(), {"rate": 2})
    assert fixed == changed(fixed, {"sampling": "fixed"}) == Settings(sampling="fixed", rate=2)
    assert changed(fixed, {"sampling": "iframes"}) == Settings(sampling="iframes")


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(TEXT.replace("\n", end).encode("utf-16") for end in ("\r\n", "\r")),
        TEXT.upper().encode(),
        'Profile=“Sports”\n\trate\u00a0= "2.0"  # twice'.encode(),
    ],
)
def test_the_file_works_as_people_save_it(tmp_path, content):
    (tmp_path / "framedex.toml").write_bytes(content)
    assert chosen(tmp_path) == Settings(profile="sports", sampling="fixed", rate=2)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('Regoin = "top"', "unknown key 'Regoin'; the nearest valid key is 'region'"),
        ('DB = "other.db"', "cannot name a database"),
        ('scheduler = "tcp://head:8786"', "cannot name a scheduler"),
        ('models = "."', "cannot name a model folder"),
        ('templates = "."', "cannot name a font"),
        ("prune = True", "holds for a whole run"),
        ("[news]", "unknown key 'news'"),
        ("region = top", "write a line as in"),
        ('detector = "eyes"', "choose from colour"),
        ("program = 1.5", "must be a whole number"),
        ('lang = "klingon"', "klingon"),
        ('PROFILE = "fast"', "set twice"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(tmp_path, line, cause):
    (file := tmp_path / "framedex.toml").write_text(f'# region\r\nprofile = "sports"\r\n{line}')
    with pytest.raises(InputError) as caught:
        chosen(tmp_path)
    assert str(caught.value).startswith(f"{file}, line 3: ")
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (os.mkfifo, "not a regular file"),
        (lambda file: file.write_text("#" * 70_000), "limit"),
        (lambda file: file.write_text("region = " + "[" * 9000), "nested"),
    ],
)
def test_what_is_no_file_of_options(tmp_path, make, cause):
    make(tmp_path / "framedex.toml")
    with pytest.raises(InputError, match=cause):
        chosen(tmp_path)


PIECES = ["rate", "region", "program", "x", "=", " = ", '"', "[", "]", "1", "nan", ".", ",", "\n", "\0", "{}"]


@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join), st.sampled_from(["utf-8", "utf-16"]))
def test_any_content_gives_valid_settings_or_an_input_error(tmp_path_factory, text, encoding):
    file = tmp_path_factory.getbasetemp() / "any.toml"
    file.write_text(text, encoding)
    with contextlib.suppress(InputError):
        assert isinstance(changed(Settings(), read_options(file, Settings())), Settings)
