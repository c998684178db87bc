"""`--prune` forgets what was deleted, and never what is only out of reach."""

import shutil

import pytest

from indexer import Policy, Status
from indexer.archive.files import File
from storage.store import Store
from tests.support.sightings import add_video


@pytest.fixture
def record(db):
    """Writes files and puts their text into the index, as a night's run would."""
    with Store(db, create=True) as store:

        def record(folder, *names):
            folder.mkdir(exist_ok=True)
            for name in names:
                (path := folder / f"{name}.ts").write_text(name)
                add_video(store, path, [name], file=File.at(str(path)).stamp())

        yield record


@pytest.fixture
def night(index, archive):
    def night(**policy):
        return index.ingest(
            archive, policy=Policy(**{"prune": True, "settle": 0, "stop_after": 1e-9} | policy)
        )

    return night


def texts(index):
    return {hit.text for hit in index.sightings()}


@pytest.mark.parametrize("prunes_each_night", [True, False])
def test_new_files_in_a_bare_mount_point_never_outweigh_the_old(
    index, archive, record, night, prunes_each_night
):
    record(archive, "a", "b", "c")
    night()
    away = archive.rename(archive.with_name("away"))
    for number in range(5):
        record(archive, f"new{number}")
        night(prune=prunes_each_night)
    [error] = night().errors
    assert error.startswith(f"{archive}: 3 of its videos") and "--confirm-prune" in error
    assert {"a", "b", "c"} <= texts(index)

    shutil.copytree(away, archive, dirs_exist_ok=True)
    assert night().errors == ()
    (archive / "a.ts").unlink()
    assert night().counts[Status.PRUNED] == 1


@pytest.mark.parametrize("names", ["x", "xyz"])
def test_a_mount_point_with_a_marker_is_pruned_only_when_confirmed(index, archive, record, night, names):
    record(archive, *"abcdefgh")
    record(archive / "disk", *names)
    night()
    shutil.rmtree(archive / "disk")
    (archive / "disk").mkdir()
    (archive / "disk/NOT_MOUNTED").touch()
    (archive / "a.ts").unlink()
    assert not night().succeeded
    assert texts(index) == {*"bcdefgh", *names}
    assert night(confirm_prune=True).succeeded
    assert texts(index) == set("bcdefgh")


def test_a_file_system_that_is_not_mounted_is_never_pruned(index, archive, other_disk, record, night):
    record(archive, *"abcd")
    (archive / "disk").symlink_to(other_disk)
    record(archive / "disk", "x")
    night()
    (archive / "disk").unlink()
    assert night(confirm_prune=True).counts[Status.MISSING] == 1
    record(archive / "disk", "new1", "new2")
    assert night(confirm_prune=True).counts[Status.MISSING] == 1
    assert "x" in texts(index)

    shutil.rmtree(archive / "disk")
    (archive / "disk").symlink_to(other_disk)
    record(archive / "disk", "y", "z")
    (other_disk / "x.ts").unlink()
    night()
    assert texts(index) == {*"abcdyz", "new1", "new2"}


def test_another_disk_at_the_same_mount_point_needs_confirming(index, db, archive, record, night):
    record(archive, *"abcd")
    night()
    mount_point = index.video(archive / "a.ts").file_system.partition(" ")[2]
    with Store(db) as store:
        store.place({str(archive / "a.ts"): f"123 {mount_point}"})
    (archive / "a.ts").unlink()
    assert night().counts[Status.PRUNED] == 0
    assert night(confirm_prune=True).counts[Status.PRUNED] == 1


def test_an_archive_that_drops_its_oldest_day_is_pruned_each_night(index, archive, record, night):
    for day in range(6):
        record(archive / str(day), f"early{day}", f"late{day}")
        shutil.rmtree(archive / str(day - 2), ignore_errors=True)
        assert night().errors == ()
    assert texts(index) == {"early4", "late4", "early5", "late5"}
