"""Fits the rates of the SIR example to counts of new cases, with SciPy."""

import numpy as np
import numpy.typing as npt
from scipy.optimize import least_squares

import gamut

Array = npt.NDArray[np.float64]

# New cases in each week: Poisson draws around an epidemic with beta = 0.35 and gamma = 0.12.
CASES = np.array([61, 280, 1217, 2862, 2808, 1278, 488, 188, 83, 49, 22, 11])

model = gamut.load(gamut.example("sir"))


def weekly_cases(beta: float, gamma: float) -> Array:
    result = model.run(steps=7 * len(CASES), seed=1, parameters={"beta": beta, "gamma": gamma})
    susceptible: Array = result.monitors["Susceptible"].to_numpy()
    return -np.diff(susceptible[::7])


def residuals(rates: Array) -> Array:
    # On the scale of square roots, Poisson noise has the same size in every week.
    errors: Array = np.sqrt(weekly_cases(*rates)) - np.sqrt(CASES)
    return errors


beta, gamma = least_squares(residuals, x0=[0.5, 0.2], bounds=(0.01, 2)).x
print(f"beta = {beta:.3f}, gamma = {gamma:.3f}, R0 = {beta / gamma:.2f}")
