"""The watched folder, on a clock that the test sets."""

import errno
import sys
from pathlib import Path

import pytest

from shipmodel.saved import arrivals
from shipmodel.saved.logbook import changes
from shipmodel.tasks import inbox_folder
from shipmodel.tasks.inbox_folder import MOVED_AFTER_S, InboxFolder
from tests.arriving import fuel_t, noon, saved


class Watched:
    def __init__(self, folder):
        self.folder, self.now_s = folder, 0
        self.restart()

    def restart(self):
        self.inbox = InboxFolder(self.folder, lambda: self.now_s)

    def drop(self, name, content):
        (path := self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path

    def wait(self, seconds):
        self.inbox.take_files()
        self.now_s += seconds
        self.inbox.take_files()
        self.inbox.take_files()

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}


@pytest.fixture
def watched(tmp_path, monkeypatch):
    monkeypatch.setenv("SHIPMODEL_INBOX", str(tmp_path / "inbox"))
    return Watched(tmp_path / "inbox")


def test_files_are_moved_and_none_is_lost(watched):
    cape = saved("Cape")
    for content in (noon([1]), noon([2]), b"\0 no table\n"):
        path = watched.drop("Cape/noon.csv", content)
        watched.wait(MOVED_AFTER_S)
        assert not path.exists()
    assert watched.files() == {
        "noon.csv": noon([1]),
        "noon (2).csv": noon([2]),
        "noon (3).csv": b"\0 no table\n",
    }
    watched.restart()
    watched.wait(MOVED_AFTER_S)
    assert (fuel_t(cape), len(watched.files()), len(arrivals.held())) == ([30.1, 30.2], 3, 1)


def test_temporary_names_are_left_alone(watched):
    cape = saved("Cape")
    names = ("a.csv.part", "a.TMP", "~$a.xlsx", ".a.csv", ".sync/a.csv")
    paths = [watched.drop(name, noon([1], "Cape")) for name in names]
    watched.wait(MOVED_AFTER_S)
    assert (all(map(Path.exists, paths)), arrivals.last_import_utc()) == (True, "")
    paths[0].rename(watched.folder / "a.csv")
    watched.wait(1)
    assert fuel_t(cape) == []
    watched.wait(3)
    assert fuel_t(cape) == [30.1]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells that a file is open")
def test_a_file_that_is_open_waits(watched):
    cape, whole = saved("Cape"), noon([1, 2], "Cape")
    with watched.drop("a.csv", b"").open("wb", buffering=0) as file:
        file.write(whole[:-4])
        watched.wait(300)
        assert arrivals.last_import_utc() == ""
        file.write(whole[-4:])
    watched.wait(3)
    assert (fuel_t(cape), len(changes(cape))) == ([30.1, 30.2], 1)


@pytest.mark.parametrize("cut", [0, 20, 53, 60, 69, 72, 80, 81, 99, 101, 107, 130])
def test_a_writer_that_pauses_unseen_loses_nothing(watched, cut):
    cape, whole = saved("Cape"), noon([1, 2, 3], "Cape")
    path = watched.drop("a.csv", whole[:cut])
    watched.wait(300)
    with path.open("ab") as file:
        file.write(whole[cut:])
    watched.wait(3)
    assert (fuel_t(cape), arrivals.held()) == ([30.1, 30.2, 30.3], [])


def test_a_read_only_folder(watched, monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.EROFS, "Read-only file system")

    cape, path = saved("Cape"), watched.drop("a.csv", noon([1], "Cape"))
    monkeypatch.setattr(Path, "rename", refuse)  # rights would not bind a test that runs as root
    for _ in range(2):
        watched.wait(MOVED_AFTER_S)
        watched.restart()
    assert (path.exists(), len(changes(cape)), inbox_folder.problems()) == (True, 1, [])


def test_a_file_stays_while_it_cannot_be_saved(watched, data_folder):
    saved("Cape")
    watched.wait(1)
    assert "cannot be read" in inbox_folder.problems()[0]
    (data_folder / "held").touch()
    path = watched.drop("a.csv", noon([1]))
    watched.wait(MOVED_AFTER_S)
    assert (path.exists(), "a.csv is still in the folder" in inbox_folder.problems()[0]) == (
        True,
        True,
    )
    (data_folder / "held").unlink()
    watched.wait(60)
    assert (path.exists(), len(arrivals.held()), inbox_folder.problems()) == (False, 1, [])
