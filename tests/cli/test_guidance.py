"""What a newcomer is likely to type, and what they are told."""

import pytest
from click.testing import CliRunner

import palletdsl
from palletdsl._cli.group import cli

LOAD = "pallet euro; box 400 x 300 x 200 mm; "


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["solve", "m.pallet"], "Did you mean 'run'?"),
        (["list", "pallets", "euro"], "takes no name"),
        (["list", "algorithms", "tabo"], "did you mean `tabu`?"),
        (["run", "-e", LOAD, "--option", "help"], "palletdsl list algorithms NAME"),
        (["run", "-e", LOAD + "max height 1.8 m"], "`require height <= 1.8 m`"),
        (["run", "-e", LOAD + "require height = 1.8 m"], "`<=` for a limit"),
        (["run", "-e", LOAD + "require height <= 1.8"], "`1.8 m`"),
        (["run", "-e", LOAD + "require ti >= 8"], "`boxes_per_layer`"),
        (["run", "-e", LOAD + "weight 6 kg"], "{ weight = 6 kg }"),
        (["run", "-e", LOAD + "require layers <= 2", "-o", "load.pdf"], "print the .html report"),
        (["run", "-e", "pallet gma; box 9 x 9 x 9 in { weight = 9 lb }; require weight <= 1 t"], "45 lb"),
        (["run", "-e", "pallet 48 x 40 in; box 9 x 9 x 9 in; require height <= 5 ft"], "5.5 in"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_told_its_remedy(arguments, advice):
    done = CliRunner().invoke(cli, arguments)
    assert done.exit_code != 0
    assert advice in done.output + str(done.exception)


@pytest.mark.parametrize(
    ("weight", "total", "in_words"), [("100 g", 64_000, "64 kg"), ("4 oz", 2560, "160 lb")]
)
def test_a_load_of_light_boxes_is_summarised_in_the_larger_unit(weight, total, in_words, tmp_path):
    text = f"pallet 1200 x 800 mm; box 60 x 50 x 40 mm {{ weight = {weight} }}; require layers <= 2"
    result = palletdsl.solve(palletdsl.parse(text))
    assert f"40 mm, {weight}" in str(result)
    assert f"{in_words} without the pallet" in str(result)
    assert result.measures["load_weight"] == total
    result.save(tmp_path / "load.html")
    assert f">{total}" not in (tmp_path / "load.html").read_text(encoding="utf-8")
