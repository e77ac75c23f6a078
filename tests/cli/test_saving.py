import os
import subprocess
import sys

import pytest

from rgather.cli.saving import check_outputs, save
from rgather.errors import InputError

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits, links and modes")


@posix
def test_a_failed_write_leaves_the_old_file(tmp_path):
    (old := tmp_path / "old.csv").write_text("last week's plan")
    line = 'ulimit -f 0; exec "$0" -B -m rgather solve sample:six_users -r 3 --csv "$1"'
    done = subprocess.run(["sh", "-c", line, sys.executable, old], capture_output=True)
    assert done.returncode == 2
    assert old.read_text() == "last week's plan"
    assert list(tmp_path.iterdir()) == [old]


@posix
@pytest.mark.parametrize("link", ["hardlink_to", "symlink_to"])
def test_a_link_to_an_input_is_no_output(tmp_path, link):
    (roads := tmp_path / "roads.csv").write_text("a,b")
    getattr(tmp_path / "out.csv", link)(roads)
    with pytest.raises(InputError):
        check_outputs([tmp_path / "out.csv"], [str(roads), None])


def test_two_new_outputs_must_differ_in_more_than_case(tmp_path):
    check_outputs([tmp_path / "plan.csv", tmp_path / "sites.csv"], ["sample:valley"])
    with pytest.raises(InputError):
        check_outputs([tmp_path / "plan.csv", tmp_path / "Plan.csv"], [])


@posix
def test_a_replaced_file_keeps_its_mode_and_its_symlink(tmp_path):
    (private := tmp_path / "private.csv").touch(0o600)
    (link := tmp_path / "latest.csv").symlink_to(private)
    save(link, b"new")
    assert (link.is_symlink(), private.read_bytes(), private.stat().st_mode & 0o777) == (True, b"new", 0o600)
