"""How many have recovered after 100 days in examples/sir.gaml, for COUNT values of beta up to 1."""

import sys

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
STEP = 0.1

count = int(sys.argv[1])
beta = np.arange(1, count + 1) / count


def slope(state: Array) -> Array:
    infections = beta * state[0] * state[1] / 10_000
    return np.array([-infections, infections - 0.1 * state[1]])


state = np.array([np.full(count, 9990.0), np.full(count, 10.0)])
for _ in range(round(100 / STEP)):
    a = slope(state)
    b = slope(state + STEP / 2 * a)
    c = slope(state + STEP / 2 * b)
    state = state + STEP / 6 * (a + 2 * (b + c) + slope(state + STEP * c))
print(*(10_000 - state.sum(axis=0)))
