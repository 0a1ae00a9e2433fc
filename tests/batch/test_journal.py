from contextlib import closing

import pytest

from palletdsl import ModelError
from palletdsl._batch.journal import Journal

IDENTITY = {"model": "m", "table": "t"}
FORMAT_1 = (
    b'{"journal": "palletdsl batch", "format": 1, "model": "m", "table": "t"}\n'
    b'{"row": 3, "objective": 8, "status": "optimal"}\n'
    b'{"row": 1, "status": "error", "error": "E603"}\n'
)


def test_a_journal_cut_anywhere_goes_on_with_its_whole_lines(tmp_path):
    path = tmp_path / "journal"
    for length in range(len(FORMAT_1) + 1):
        path.write_bytes(FORMAT_1[:length])
        with closing(Journal(path, IDENTITY, 3, resume=True)) as journal:
            kept = max(0, FORMAT_1[:length].count(b"\n") - 1)
            assert journal.done == kept
            journal.add(1, {"status": "unknown"})
        with closing(Journal(path, IDENTITY, 3, resume=True)) as journal:
            assert (journal.done, journal.read(1)["status"]) == (kept + 1, "unknown")
            assert not kept or journal.read(2)["objective"] == 8


def test_forgetting_to_resume_loses_nothing(tmp_path):
    (path := tmp_path / "journal").write_bytes(FORMAT_1)
    with closing(Journal(path, IDENTITY, 3, resume=False)) as journal:
        assert (journal.done, journal.earlier) == (0, 2)
        with pytest.raises(ModelError, match="another batch"):
            Journal(path, IDENTITY, 3, resume=True)
    assert path.read_bytes() == FORMAT_1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (FORMAT_1.replace(b'"m"', b'"x"'), "another model"),
        (FORMAT_1.replace(b'"format": 1', b'"format": 2'), "another release"),
        (b"Dear diary\n", "not a batch's journal"),
    ],
)
def test_another_file_is_refused_and_left_alone(tmp_path, content, words):
    (path := tmp_path / "journal").write_bytes(content)
    with pytest.raises(ModelError, match=words):
        Journal(path, IDENTITY, 3, resume=True)
    assert path.read_bytes() == content
