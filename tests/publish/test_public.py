"""public/ has each class's latest documents that still hold, and loses no file of a user's."""

import json
import shutil

import pytest

from fundperf_pipeline import whole_files
from fundperf_pipeline.publish.release.public import update_public
from tests.publish.releases import USERS_FILES


def listed(company):
    classes = json.loads((company.root / "public" / "contents.json").read_bytes())["classes"]
    assert all((company.root / "public" / file).is_file() for each in classes.values() for file in each["files"])
    return {name: f"{each['as_of']}/{each['release']}" for name, each in classes.items()}


def test_a_class_keeps_its_documents_until_it_has_later_ones_and_a_user_their_files(winter, summer):
    assert listed(winter.company) == dict.fromkeys("ABC", "2024-01-31/r1") | {"EARLY": "2023-12-31/r1"}
    assert listed(summer.company) == dict.fromkeys("ABC", "2024-06-30/r1") | {"EARLY": "2023-12-31/r1"}
    assert [(summer.company.root / "public" / file).read_text() for file in USERS_FILES] == ["Mine"] * 2


def test_withdrawn_documents_go_until_the_class_is_released_again_and_every_notice_stays(original, corrected, merged):
    states = [listed(release.company).get("CONFIRMED") for release in (original, corrected, merged)]
    assert states == ["2024-06-30/r1", None, "2024-06-30/r3"]
    assert not list((corrected.company.root / "public").rglob("CONFIRMED.*"))
    notices = merged.company.root.glob("public/notices/*/notice.de-AT.html")
    assert sorted(path.parent.name for path in notices) == ["2024-06-30-r2", "2024-06-30-r3"]


def test_a_deleted_folder_comes_back_and_a_users_own_is_left_alone(first):
    public, before = first.company.root / "public", listed(first.company)
    shutil.rmtree(public)
    public.mkdir()
    (public / "mine.html").touch()
    [warning] = update_public(first.company.workspace)
    assert "left alone" in warning and [path.name for path in public.iterdir()] == ["mine.html"]
    (public / "mine.html").unlink()
    assert (update_public(first.company.workspace), listed(first.company)) == ([], before)


@pytest.mark.parametrize("can_exchange", [True, False])
def test_a_folder_is_replaced_with_its_rights(tmp_path, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(whole_files, "_exchange", lambda *_: False)
    for name in ("old", "new"):
        (tmp_path / name / f"in-{name}").mkdir(parents=True)
    (tmp_path / "old").chmod(0o751)
    whole_files.replace_folder(tmp_path / "old", tmp_path / "new")
    assert sorted(path.relative_to(tmp_path).as_posix() for path in tmp_path.glob("*/*")) == [
        "new/in-old",
        "old/in-new",
    ]
    assert (tmp_path / "old").stat().st_mode & 0o777 == 0o751
