"""Times one of scikit-learn's solvers; prints a line of JSON."""

import json
import time
import warnings

import numpy as np
import sklearn
from arrays import H, V, W, job
from sklearn.decomposition import non_negative_factorization
from sklearn.decomposition._nmf import _beta_divergence

# Samples are rows here, which also makes it update the factors in the same order as we do.
X, codes, parts = V.T.copy(), H.T.copy(), W.T.copy()
beta = job.get("beta", 1)
options = dict(solver=job.get("solver", "mu"), beta_loss=beta, tol=0, max_iter=job["iterations"])

warnings.simplefilter("ignore")
began = time.perf_counter()
codes, parts, _ = non_negative_factorization(X, codes, parts, len(parts), init="custom", **options)
seconds = time.perf_counter() - began
if beta == 0:
    # Its own cost leaves out faint entries, which count in full under this loss.
    ratios = X / (codes.astype(float) @ parts)
    cost = (ratios - np.log(ratios) - 1).sum()
else:
    cost = _beta_divergence(X.astype(float), codes.astype(float), parts.astype(float), beta)
print(json.dumps(dict(seconds=seconds, cost=cost, version=sklearn.__version__)))
