"""The matrix and the start that write-start.mjs left, for the job that the argument describes."""

import json
import sys

import numpy as np
import scipy.sparse

job = json.loads(sys.argv[1])
rows, columns = job["shape"]


def read(name, dtype=np.float32):
    return np.fromfile(f"{job['folder']}/{name}", dtype)


if job["sparse"]:
    V = scipy.sparse.csc_matrix(
        (read("values"), read("indices", np.int32), read("pointers", np.int32)), (rows, columns)
    )
else:
    V = read("values").reshape(rows, columns)
W = read("W").reshape(rows, -1)
H = read("H").reshape(-1, columns)
