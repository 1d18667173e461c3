from pathlib import Path

import pytest


@pytest.mark.parametrize("level", [0, 1])
def test_lamp_follows_button(chip, level):
    chip("PUT", "/firmware", Path(__file__).with_name("lamp.asm").read_bytes())
    chip("PATCH", "/pins", {"PB0": level})
    assert chip("POST", "/run", {"time": "1ms"})["pins"]["PA0"] == level
