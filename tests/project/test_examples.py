"""Each example states its result in a comment: `# expect: objective = 12, status = optimal`."""

import json
import re
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest

import palletdsl
from palletdsl._results.reading import open_document
from palletdsl._results.verifying import verify

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.pallet"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_gives_what_it_expects(path):
    comments = re.findall(r"^# expect:(.*)$", path.read_text(encoding="utf-8"), re.MULTILINE)
    expected = dict(re.findall(r"(\w+) *= *([^, ]+)", ",".join(comments)))
    assert {"objective", "status"} <= expected.keys()

    model = palletdsl.load(path)
    text = palletdsl.solve(model, threads=1).to_json()
    document = json.loads(text)
    found = document | document["measures"]
    assert {key: json.dumps(found[key]).strip('"') for key in expected} == expected
    jsonschema.validate(document, json.loads((files("palletdsl") / "result.schema.json").read_text()))
    assert verify(model, open_document(text, "result.json")).valid
