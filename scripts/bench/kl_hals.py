"""Times KL-HALS's method to a target cost on dense data; prints a line of JSON.

The method is that of Lesens, Cohen and Uçar, arXiv:2607.13919 (2026): each column takes a Newton
step with its full Hessian, solved by five coordinate sweeps. This is our NumPy, not their code.
"""

import json
import time

import numpy as np
from arrays import H, V, W, job

SWEEPS = 5
MOST_ITERATIONS = 200
FLOOR = np.float32(1e-9)

rank = len(H)
first, second = np.triu_indices(rank)
pair_of = np.empty((rank, rank), int)
pair_of[first, second] = pair_of[second, first] = np.arange(len(first))


def half_step(V, parts, H):
    """Updates H in place. `parts` is rank × rows, so that its pairs are products of whole rows."""
    Z = parts.T @ H
    Q = V / Z
    gradient = parts.sum(1, keepdims=True) - parts @ Q
    np.divide(Q, Z, out=Q)
    hessians = ((parts[first] * parts[second]) @ Q)[pair_of]
    rates = 1 / np.maximum(hessians[range(rank), range(rank)], np.float32(1e-30))
    step = np.zeros_like(H)
    lowest = FLOOR * H.max(1, keepdims=True) - H
    for _ in range(SWEEPS):
        for r in range(rank):
            slope = gradient[r] + np.einsum("jt,jt->t", hessians[r], step)
            np.maximum(step[r] - slope * rates[r], lowest[r], out=step[r])
    np.maximum(H + step, FLOOR * H.max(1, keepdims=True), out=H)


def cost():
    Z = (parts.T @ H).astype(float)
    return (V * np.log(np.where(V > 0, V, 1) / Z) - V + Z).sum()


# The clock stops while the cost is found, since the method itself does not need it.
began = time.perf_counter()
turned, parts = V.T.copy(), W.T.copy()
seconds = time.perf_counter() - began
for iteration in range(1, MOST_ITERATIONS + 1):
    began = time.perf_counter()
    half_step(V, parts, H)
    half_step(turned, H, parts)
    seconds += time.perf_counter() - began
    reached = cost()
    if reached <= job["target"]:
        break
print(json.dumps(dict(seconds=seconds, cost=reached, iterations=iteration)))
