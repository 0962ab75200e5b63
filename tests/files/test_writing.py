import pytest

from bayesver import InputError
from bayesver.files.writing import check_destination, replacing


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "kept.txt"
    path.write_text("old")

    def fail_half_way():
        with replacing(path) as scratch:
            scratch.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail_half_way()
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("kept.txt", "old")]


def test_bad_destinations(tmp_path):
    (tmp_path / "in.toml").touch()
    for path, message in [(".", "folder"), ("no/out", "does not exist"), ("in.toml", "never overwrites")]:
        with pytest.raises(InputError, match=message):
            check_destination(tmp_path / path, [tmp_path / "in.toml"])
