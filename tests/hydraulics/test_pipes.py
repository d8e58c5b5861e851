import numpy as np
import pytest
from scipy.optimize import brentq

from hydrodesign.hydrodesign_plugin.hydraulics.friction import colebrook, mitre_loss_factor
from hydrodesign.hydrodesign_plugin.hydraulics.pipes import surge_head, wave_speed


@pytest.mark.parametrize("reynolds", [4e3, 1e5, 1e8])
@pytest.mark.parametrize("roughness", [0, 1e-4, 0.05])
def test_the_factor_solves_colebrooks_equation(reynolds, roughness):
    def exact(re):
        return brentq(
            lambda f: f**-0.5 + 2 * np.log10(roughness / 3.7 + 2.51 / re / f**0.5),
            1e-3,
            1,
            xtol=1e-15,
        )

    factor, exponent = colebrook(reynolds, roughness)
    assert factor == pytest.approx(exact(reynolds), rel=1e-7)
    assert exponent == pytest.approx(
        2 + np.log(exact(reynolds * 1.001) / factor) / np.log(1.001), abs=1e-3
    )


def test_a_right_angled_mitre_loses_about_one_velocity_head():
    assert mitre_loss_factor(np.radians([0, 90])) == pytest.approx([0, 0.985], abs=1e-3)


def test_surge_is_joukowskys_until_the_valve_is_slower_than_the_wave():
    assert surge_head(2.0, 1000.0, 500.0, 0.0, 10.0) == 200
    assert surge_head(2.0, 1000.0, 500.0, 1.0, 10.0) == 200
    assert surge_head(2.0, 1000.0, 500.0, 10.0, 10.0) == 20


def test_a_wall_as_yielding_as_the_water_slows_the_wave_by_root_two():
    assert wave_speed(0.1, 0.001, 219e9) == pytest.approx(1480 / 2**0.5, rel=1e-3)
