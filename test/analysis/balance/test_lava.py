import numpy as np
import pytest

from gaitfall_ros.analysis.balance.lava import fit_lava, sine_basis


def problem(response):
    random = np.random.default_rng(0)
    inputs = random.normal(size=(600, 2))
    return inputs, sine_basis(inputs, 4), response(inputs @ [2, -1]) + random.normal(0, 0.05, 600)


def test_the_fit_meets_the_optimality_conditions_of_its_cost():
    phi, gamma, target = problem(lambda demand: np.clip(demand, -2, 2))
    model = fit_lava(phi, gamma, target)
    residual = target - model.predict(phi, gamma)
    pull = gamma.T @ residual / np.linalg.norm(residual) / np.sqrt(np.mean(gamma**2, axis=0))
    active = model.latent != 0
    assert active.any()
    assert phi.T @ residual == pytest.approx(0, abs=1e-8)
    assert pull[active] == pytest.approx(np.sign(model.latent[active]), abs=0.05)
    assert np.all(np.abs(pull[~active]) < 1.05)


def test_a_linear_system_leaves_the_nonlinear_part_below_the_noise():
    phi, gamma, target = problem(lambda demand: demand)
    model = fit_lava(phi, gamma, target)
    assert model.linear == pytest.approx([2, -1], abs=0.02)
    assert np.std(gamma @ model.latent) < 0.02
