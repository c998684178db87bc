import os

import pytest

from indexer.archive.paths import absolute
from indexer.archive.walk import Walk

TREE = [
    "a.mp4",
    "B.TS",
    "notes.txt",
    "raw.h264",
    "._a.mp4",
    ".rsync-part.mp4",
    "@eaDir/a.mp4",
    "2024/Cafe\u0301 [1]\n.MxF",
    "2024/proxies/low.mp4",
    "folder.mov/inside.mkv",
]


def make(root, names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(name)


def walked(root, **globs):
    walk = Walk(**globs)
    names = sorted(os.path.relpath(file.path, root) for file in walk.files(str(root)))
    assert walk.errors == []
    return names


@pytest.mark.parametrize(
    ("globs", "found"),
    [
        ({}, [0, 1, 7, 8, 9]),
        ({"exclude": ["proxies"]}, [0, 1, 7, 9]),
        ({"exclude": ["*/proxies/*"]}, [0, 1, 7, 9]),
        ({"exclude": ["2024/", "*.ts"]}, [0, 9]),
        ({"include": ["*.h264", "*.ts"]}, [1, 3]),
        ({"include": ["caf\u00e9*"]}, [7]),
        ({"include": ["*.mp4"], "exclude": ["2024/proxies"]}, [0]),
        ({"include": ["2024/*"]}, [7, 8]),
    ],
    ids=str,
)
def test_extensions_globs_and_litter(archive, globs, found):
    make(archive, TREE)
    assert walked(archive, **globs) == sorted(TREE[each] for each in found)


def test_links_are_followed_but_nothing_is_met_twice(archive, tmp_path):
    make(tmp_path, ["archive/real/a.mp4", "elsewhere/b.mp4"])
    for link, target in {
        "real/loop": archive,
        "0 alias": archive / "real",
        "0 alias.mp4": archive / "real/a.mp4",
        "outside": tmp_path / "elsewhere",
        "dangling.mp4": "nowhere",
        "itself.mp4": "itself.mp4",
    }.items():
        (archive / link).symlink_to(target)
    os.mkfifo(archive / "pipe.ts")
    assert walked(archive) == ["outside/b.mp4", "real/a.mp4"]


def test_a_folder_that_cannot_be_listed_is_an_error(archive):
    walk = Walk()
    assert list(walk.files(str(archive / "absent"))) == []
    assert [type(error) for error in walk.errors] == [FileNotFoundError]


def test_a_path_keeps_its_links_except_before_two_dots(tmp_path):
    (tmp_path / "deep/real").mkdir(parents=True)
    (tmp_path / "link").symlink_to(tmp_path / "deep/real")
    assert absolute(f"{tmp_path}/./link//a.mp4") == f"{tmp_path}/link/a.mp4"
    assert absolute(f"{tmp_path}/link/../a.mp4") == f"{tmp_path}/deep/a.mp4"
