"""Which files of a folder are fetched, and when again."""

import itertools
import os
import shutil
import time
from unittest.mock import patch

import pytest
from fsspec.implementations.local import LocalFileSystem

from tests.intake.sources.asker import Asker, fault_of
from tests.intake.sources.steps import HEADER, save

FILES = ["1.csv", "a-1.csv", "a/2.csv", "a/b/3.csv", "a/b/4.txt", "z/5.csv"]


@pytest.fixture
def share(tmp_path):
    for name in [*FILES, ".snapshot/6.csv", "7.csv.part"]:
        save(tmp_path / name, "")
    return tmp_path


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("", FILES[:2]),
        ("**", FILES),
        ("**/*.csv", ["1.csv", "a-1.csv", "a/2.csv", "a/b/3.csv", "z/5.csv"]),
        ("*/?.csv", ["a/2.csv", "z/5.csv"]),
        ("[a-c]/**/*.txt", ["a/b/4.txt"]),
        ("a/../a/b/", ["3.csv", "4.txt"]),
        ("*/", ["a/2.csv", "z/5.csv"]),
        ("a", ["2.csv"]),
        ("a/2.csv", ["2.csv"]),
        ("*.xlsx", []),
    ],
)
def test_a_pattern_gives_its_files_in_the_order_of_their_names(share, pattern, names):
    ask = Asker(f"{share}/{pattern}")
    assert (list(ask()), ask.fault, ask()) == (names, None, {})


def test_the_members_of_an_archive_are_files(share, tmp_path_factory):
    archive = shutil.make_archive(tmp_path_factory.mktemp("zip") / "all", "zip", share)
    for pattern, names in (("", FILES[:2]), ("**/*.txt", ["a/b/4.txt"]), ("a/*.csv", ["2.csv"])):
        assert list(Asker(f"zip://{pattern}::{archive}")()) == names


def test_a_subfolder_that_cannot_be_read_is_named_and_caught_up_on(share):
    def refusing(path, scandir=os.scandir):
        """Permissions do not bind root."""
        if str(path).endswith(("/a/b", "/.snapshot")):
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    ask, elsewhere = Asker(f"{share}/**/*.csv"), Asker(f"{share}/*/*.csv")
    with patch("os.scandir", refusing):
        assert (list(ask()), ask.fault) == (FILES[:3], "a/b/: [Errno 13] Permission denied")
        assert (list(elsewhere()), elsewhere.fault) == (["a/2.csv", "z/5.csv"], None)
    assert (list(ask()), ask.fault) == (["a/b/3.csv", "z/5.csv"], None)
    assert "No such file or directory" in fault_of(f"{share}/missing/*.csv")


def test_a_correction_that_keeps_the_size_and_time_is_fetched(tmp_path):
    save(tmp_path / "nav.csv", "A,2024-01-31,100.5\n")
    ask, changed = Asker(str(tmp_path)), (tmp_path / "nav.csv").stat().st_ctime
    assert list(ask()) == ["nav.csv"]
    while (tmp_path / "nav.csv").stat().st_ctime == changed:
        save(tmp_path / "nav.csv", "A,2024-01-31,100.6\n")
    assert ask() == {"nav.csv": f"{HEADER}A,2024-01-31,100.6\n"}


def test_a_file_whose_time_is_always_now_is_whole_once_its_bytes_repeat(tmp_path):
    save(file := tmp_path / "nav.csv", "A,2024-01-31,1")
    seconds, rest = itertools.count(time.time()), ["00.5\n"]

    def info(*arguments, real=LocalFileSystem.info):
        return real(*arguments) | {"mtime": next(seconds)}

    def write_on(_):
        with file.open("a") as stream:
            stream.write(rest.pop() if rest else "")

    ask = Asker(str(file))
    with patch.object(LocalFileSystem, "info", info), patch("time.sleep", write_on):
        assert (ask(), ask(), ask.fault) == ({"nav.csv": f"{HEADER}A,2024-01-31,100.5\n"}, {}, None)


@pytest.mark.parametrize("rest", ["", "/", "/*.csv", "/nav-1.csv", "/*-[0-9].csv"])
def test_brackets_in_a_folders_name_are_no_pattern(tmp_path, rest):
    save(tmp_path / "Prices [EUR]/nav-1.csv", "")
    assert list(Asker(f"{tmp_path}/Prices [EUR]{rest}")()) == ["nav-1.csv"]
