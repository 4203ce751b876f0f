"""Runs SciPy's optimizers on functions that live in the calling process, which counts the calls.

Each line of input is a problem. We answer with lines {"call", "x"}, each of which gets a line of
values in return, and end with {"x"}.
"""
import json
import sys
import warnings

try:
    import numpy as np
    from scipy import optimize
except ImportError:
    sys.exit(77)

warnings.simplefilter("ignore")


def say(message):
    print(json.dumps(message), flush=True)


def remote(name, sign=1):
    def call(x):
        say({"call": name, "x": [float(entry) if np.isfinite(entry) else None for entry in x]})
        return sign * np.array(json.loads(sys.stdin.readline()), dtype=float)

    return call


def solve(method, x0, lower, upper, functions, options):
    def given(name, sign=1):
        return remote(name, sign) if name in functions else None

    lower = [-np.inf if bound is None else bound for bound in lower]
    upper = [np.inf if bound is None else bound for bound in upper]
    x0 = np.clip(np.array(x0, dtype=float), lower, upper)
    bounds = optimize.Bounds(lower, upper) if np.isfinite(lower + upper).any() else None
    if method == "least_squares":
        jacobian = given("residualJacobian") or "2-point"
        return optimize.least_squares(remote("residuals"), x0, jacobian, (lower, upper), **options)
    objective = lambda x: float(remote("objective")(x))
    if method == "direct":
        return optimize.direct(objective, bounds, **options)
    kinds = [("ineq", "inequalities", "inequalityJacobian", -1), ("eq", "equalities", "equalityJacobian", 1)]
    constraints = [
        {"type": kind, "fun": remote(name, sign), **({"jac": remote(slope, sign)} if slope in functions else {})}
        for kind, name, slope, sign in kinds
        if name in functions
    ]
    return optimize.minimize(
        objective, x0, method=method, jac=given("gradient"), bounds=bounds, constraints=constraints, options=options
    )


say({"ready": True})
for line in sys.stdin:
    try:
        say({"x": [float(entry) if np.isfinite(entry) else None for entry in solve(**json.loads(line)).x]})
    except (ValueError, np.linalg.LinAlgError) as error:
        say({"error": str(error)})
