from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.decoding.live.address import Address, is_live
from indexer.errors import UsageError


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("-", "stdin"),
        ("udp://@239.1.1.1:1234?localaddr=10.0.0.2", "udp://239.1.1.1:1234"),
        ("RTSP://admin:p@ss@[::1]:554/cam?channel=2&auth=abc", "rtsp://[::1]:554/cam?channel=2"),
        ("rtsp://cam.test/user=admin_password=abc_channel=1.sdp", "rtsp://cam.test/***"),
        ("rtsp://admin:12/34@cam.test/live", "rtsp://***"),
        ("srt://tv.test:9000?streamid=#!::u=me,p=abc&passphrase=0123456789", "srt://tv.test:9000"),
        ("https://tv.test/news/3f9a0c17b2d44e6f8a1b/index.m3u8#abc", "https://tv.test/news/***/index.m3u8"),
        ("http://tv.test/live/me/abc/101.m3u8", "http://tv.test/live/***/***/101.m3u8"),
    ],
)
def test_a_name_holds_no_secret(source, name):
    assert Address.parse(source).name == name


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.text("@:/?#&=%1a[] \n", max_size=5), st.sampled_from(["u:{}@cam.test/a", "cam.test:80/a?key={}"]))
def test_no_password_shows_whatever_characters_it_has(middle, shape):
    try:
        said = repr(Address.parse("rtsp://" + shape.format(f"left{middle}right")))
    except UsageError as error:
        said = str(error)
    assert "left" not in said
    assert "right" not in said


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("ftp://tv.test/a.ts", "not supported"),
        ("udp://tv.test", "port"),
        ("srt://tv.test:99999", "malformed"),
    ],
)
def test_an_unusable_address_is_refused_before_any_connection(source, cause):
    with pytest.raises(UsageError, match=cause):
        Address.parse(source)


def test_only_a_dash_and_addresses_that_are_no_files_are_live(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("udp:").mkdir()
    Path("udp:/a.ts").touch()
    sources = ["-", "udp://b.test:1", "udp://a.ts", "udp:1.ts", "news.ts", Path("-")]
    assert [is_live(source) for source in sources] == [True, True, False, False, False, False]
