"""Users' models depend on these names. The list may gain entries, and never lose one."""

import json
from pathlib import Path

import pytest

RELEASED = json.loads(Path(__file__).with_name("released_interface.json").read_text("utf-8"))


@pytest.mark.parametrize("name", RELEASED)
def test_what_was_released_is_still_there(qgis, name):
    algorithm, released = qgis[0].processingRegistry().algorithmById(name), RELEASED[name]
    now = {parameter.name(): parameter for parameter in algorithm.parameterDefinitions()}
    assert set(released["parameters"].split()) <= set(now)
    assert set(released["outputs"].split()) <= {one.name() for one in algorithm.outputDefinitions()}
    for parameter, choices in released["choices"].items():
        assert now[parameter].options()[: choices.count("|") + 1] == choices.split("|")
    for added in set(now) - set(released["parameters"].split()):
        is_optional = now[added].flags() & type(now[added]).Flag.FlagOptional
        assert is_optional or now[added].defaultValue() is not None, added
