"""`check` on a model that is meant for `batch`."""

import subprocess
import sys

MODEL = "param l; param h; pallet euro; box l x 300 x 200 mm; require height <= h"


def check(text, *arguments):
    command = [sys.executable, "-m", "palletdsl", "check", "-e", text, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_missing_values_are_named_and_are_no_error():
    done = check(MODEL)
    assert (done.returncode, done.stderr) == (0, "")
    assert "no value for `l` and `h`" in done.stdout
    assert "not checked" in done.stdout


def test_other_errors_are_still_reported():
    done = check(f"{MODEL}; require heigth <= h")
    assert (done.returncode, "E201" in done.stderr, "E203" in done.stderr) == (2, True, False)


def test_an_empty_value_is_an_error():
    done = check(MODEL, "-D", "l=")
    assert (done.returncode, "E203" in done.stderr) == (2, True)
