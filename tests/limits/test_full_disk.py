"""Streams that take nothing more."""

import subprocess
import sys
from pathlib import Path

import pytest

FULL = Path("/dev/full")
pytestmark = pytest.mark.skipif(not FULL.exists(), reason="needs /dev/full")


def run(*arguments, full):
    with FULL.open("w") as device:
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, full: device}
        return subprocess.run([sys.executable, "-m", "palletdsl", *arguments], text=True, **streams)


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_to_a_full_disk_is_a_plain_error(flag):
    done = run(flag, full="stdout")
    assert (done.returncode, "E422" in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def test_a_wrong_flag_keeps_its_status_when_the_message_cannot_be_written():
    assert run("run", "--wrong", full="stderr").returncode == 2
