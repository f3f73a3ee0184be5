"""cities.gaml as a NumPy user would write it: one array for each compartment. Takes COUNT CYCLES."""

import sys

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SIGMA, GAMMA, OMEGA, TRAVEL = 0.25, 0.125, 0.005, 0.001
STEP, STEPS_IN_CYCLE = 0.02, 50


def slopes(state: Array, beta: Array, people: Array) -> Array:
    s, e, i, r = state
    infections = beta * s * i / people
    onsets, recoveries, relapses = SIGMA * e, GAMMA * i, OMEGA * r
    return np.array([relapses - infections, infections - onsets, onsets - recoveries, recoveries - relapses])


def main(count: int, cycles: int) -> None:
    index = np.arange(count)
    people = 10000.0 + 100.0 * (index % 997)
    beta = 0.25 + 0.002 * (index % 101)
    state = np.zeros((4, count))
    state[2] = np.where(index % 50 == 0, 10.0, 0.0)
    state[0] = people - state[2]

    for _ in range(cycles):
        exposed = TRAVEL * state[2].sum() / people.sum() * state[0]
        state[0] -= exposed
        state[1] += exposed
        for _ in range(STEPS_IN_CYCLE):
            a = slopes(state, beta, people)
            b = slopes(state + STEP / 2 * a, beta, people)
            c = slopes(state + STEP / 2 * b, beta, people)
            d = slopes(state + STEP * c, beta, people)
            state += STEP / 6 * (a + 2 * (b + c) + d)
    print(state[3].sum())


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
