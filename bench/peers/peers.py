"""peers.py TASK ARGUMENTS...: runs one task on a peer, and prints its figures as JSON."""
import ctypes
import ctypes.util
import json
import resource
import statistics
import sys
import time

NOT_INSTALLED = 77
TUNED_BLAS_SYMBOLS = ["openblas_get_config", "MKL_Get_Version", "bli_info_get_version_str"]
try:
    import numpy as np
    import scipy.io
    import scipy.linalg
    import scipy.sparse as sp
    from scipy.sparse.linalg import splu
except ImportError:
    sys.exit(NOT_INSTALLED)


def timed(work, repeats=5, patience=10):
    """The median time and the last result. Slow work is repeated less."""
    times = []
    while len(times) < repeats and sum(times) < patience:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def backward_error(A, x, b):
    return abs(A @ x - b).max() / (abs(A).sum(axis=1).max() * abs(x).max())


def superlu(path):
    A = sp.csc_matrix(scipy.io.loadmat(path)["A"])
    seconds, factors = timed(lambda: splu(A))
    b = np.ones(A.shape[0], A.dtype)
    return {"seconds": seconds, "error": backward_error(A, factors.solve(b), b)}


def cholmod(path):
    """CHOLMOD's numeric phase with its default settings, through its C interface."""
    name = ctypes.util.find_library("cholmod")
    if not name:
        sys.exit(NOT_INSTALLED)
    library, size, pointer = ctypes.CDLL(name), ctypes.c_size_t, ctypes.c_void_p

    def structure(**fields):
        return type("Structure", (ctypes.Structure,), {"_fields_": list(fields.items())})

    flags = dict.fromkeys(["stype", "itype", "xtype", "dtype", "sorted", "packed"], ctypes.c_int)
    shape = dict.fromkeys(["nrow", "ncol", "nzmax"], size)
    Sparse = structure(**shape, **dict.fromkeys(["p", "i", "nz", "x", "z"], pointer), **flags)
    Dense = structure(**shape, d=size, x=pointer, z=pointer, xtype=ctypes.c_int, dtype=ctypes.c_int)
    library.cholmod_analyze.restype, library.cholmod_solve.restype = pointer, ctypes.POINTER(Dense)

    A = sp.csc_matrix(scipy.io.loadmat(path)["A"])
    L, n, b = sp.tril(A, format="csc"), A.shape[0], np.ones(A.shape[0])
    arrays = [array.ctypes.data for array in (L.indptr, L.indices, L.data)]
    matrix = ctypes.byref(Sparse(n, n, L.nnz, *arrays[:2], None, arrays[2], None, -1, 0, 1, 0, 1, 1))
    common = ctypes.create_string_buffer(1 << 16)
    library.cholmod_start(common)
    factor = pointer(library.cholmod_analyze(matrix, common))
    seconds, _ = timed(lambda: library.cholmod_factorize(matrix, factor, common))
    x = library.cholmod_solve(0, factor, ctypes.byref(Dense(n, 1, n, n, b.ctypes.data, None, 1, 0)), common)
    x = np.ctypeslib.as_array(ctypes.cast(x.contents.x, ctypes.POINTER(ctypes.c_double)), (n,))
    # A factor starts with two sizes and its permutation, followed by the column counts.
    counts = ctypes.cast(factor, ctypes.POINTER(ctypes.POINTER(ctypes.c_int)))[3]
    nonzeros = np.ctypeslib.as_array(counts, (n,)).sum(dtype=float)
    tuned = any(hasattr(library, symbol) for symbol in TUNED_BLAS_SYMBOLS)
    error = backward_error(A, x, b)
    return {"seconds": seconds, "error": error, "nonzeros": nonzeros, "plainBlas": int(not tuned)}


def lyapunov(path):
    A, Q = map(scipy.io.loadmat(path).get, "AQ")
    seconds, X = timed(lambda: scipy.linalg.solve_continuous_lyapunov(A, -Q), 3)
    return {"seconds": seconds, "norm": np.linalg.norm(X)}


def evaluation(path, step):
    """One time step by matrix-vector products, and one frequency on the Schur form."""
    A, B, C, D = (sp.csc_matrix(x).toarray() for x in map(scipy.io.loadmat(path).get, "ABCD"))
    n, m = B.shape
    exact = scipy.linalg.expm(float(step) * np.block([[A, B], [np.zeros((m, n + m))]]))
    update, state = np.vstack([exact[:n], np.hstack([C, D])]), np.ones(n + m)
    T, Z = scipy.linalg.schur(A, output="complex")
    inputs, outputs, shifted = np.asfortranarray(Z.conj().T @ B), C @ Z, np.asfortranarray(-T)
    diagonal, solve = np.diag(shifted).copy(), scipy.linalg.lapack.ztrtrs

    def steps():
        for _ in range(10000):
            state[:n] = (update @ state)[:n]

    def frequencies():
        for k in range(10000):
            np.fill_diagonal(shifted, diagonal + 1j * k)
            H = outputs @ solve(shifted, inputs)[0] + D
        return H

    seconds, H = timed(frequencies)
    return {"seconds": seconds / 10000, "step": timed(steps)[0] / 10000, "norm": np.linalg.norm(H)}


def pymor(method, path, order, result):
    """Reduces with pyMOR's default solvers, and saves the reduced model."""
    try:
        from pymor.core.logger import set_log_levels
        from pymor.models.iosys import LTIModel
        from pymor.reductors.bt import BTReductor
        from pymor.reductors.h2 import IRKAReductor
    except ImportError:
        sys.exit(NOT_INSTALLED)
    set_log_levels({"pymor": "ERROR"})
    A, B, C, E = map(scipy.io.loadmat(path).get, "ABCE")
    B, C = (sp.csc_matrix(x, dtype=float).toarray() for x in (B, C))
    model, start = LTIModel.from_matrices(A, B, C, E=E), time.perf_counter()
    if method == "irka":
        reductor = IRKAReductor(model)
        reduced, iterations = reductor.reduce(int(order), maxit=3), len(reductor.conv_crit)
    else:
        reduced, iterations = BTReductor(model).reduce(int(order)), 1
    seconds = time.perf_counter() - start
    matrices = dict(zip("ABCDE", reduced.to_matrices()))
    scipy.io.savemat(result, {name: x for name, x in matrices.items() if x is not None})
    return {"seconds": seconds, "iterations": iterations}


def parametric(path, saved, points, checks):
    """The worst error and pole of a saved reduced microthruster or anemometer, at random points."""
    full, random = scipy.io.loadmat(path), np.random.default_rng(0)
    with open(saved) as file:
        small = json.load(file)
    stored = {name: np.reshape(M["values"], (M["rows"], M["columns"]), order="F")
              for name, M in small["matrices"].items()}
    B, C = (sp.csc_matrix(full[name]).toarray() for name in "BC")
    low, high = small["reduction"]["band"]
    error, abscissa = 0, -np.inf
    for _ in range(int(points)):
        if "Atop" in full:
            h = 10 ** random.uniform(0, 4, 3)
            weights, names, outputs = [1, *-h], ["A", "Atop", "Abottom", "Aside"], C
        else:
            p = random.uniform()
            weights, names, outputs = [1 - p, p], ["A1", "A2"], C.T
        A = sum(weight * full[name] for weight, name in zip(weights, names))
        Ar = sum(weight * stored[f"A{k + 1}"] for k, weight in enumerate(weights))
        abscissa = max(abscissa, scipy.linalg.eigvals(Ar, stored["E"]).real.max())
        # The peak is taken from these few frequencies too, which can only overstate the error.
        shares = (np.arange(int(checks)) + random.uniform()) / int(checks)
        peak = worst = 0
        for s in 1j * low * (high / low) ** shares:
            factors = splu(sp.csc_matrix(s * full["E"] - A), permc_spec="MMD_AT_PLUS_A",
                           diag_pivot_thresh=0.01, options={"SymmetricMode": True})
            H = outputs @ factors.solve(B.astype(complex))
            Hr = stored["C"] @ np.linalg.solve(s * stored["E"] - Ar, stored["B"])
            peak, worst = max(peak, np.linalg.norm(H, 2)), max(worst, np.linalg.norm(H - Hr, 2))
        error = max(error, worst / peak)
    return {"error": error, "abscissa": abscissa}


figures = globals()[sys.argv[1]](*sys.argv[2:])
print(json.dumps({**figures, "peakBytes": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss}))
