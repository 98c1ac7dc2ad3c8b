import numpy as np
import pytest
import qutip
import scipy.linalg
import scipy.sparse
import xarray as xr

import hgc

TEXT = "field { pulse(t) = 0.3 }; final { state = target }"
H0 = np.array([[0, 0.2j, 0], [-0.2j, 1, 0.1], [0, 0.1, 2.5]])
MU = np.array([[0, 1, 0], [1, 0, 0.5 - 1j], [0, 0.5 + 1j, 0]])
PSI0, TARGET = np.array([0.6, 0.8j, 0]), np.array([0, 0.6 - 1e-7j, -0.8j])
EXACT = abs(TARGET.conj() @ scipy.linalg.expm(-5j * (H0 - 0.3 * MU)) @ PSI0) ** 2


def sparse(array):
    return scipy.sparse.csr_array(array.reshape(3, -1))


@pytest.mark.parametrize("kind", [np.array, np.asfortranarray, np.ndarray.tolist, sparse, qutip.Qobj])
def test_arrays_mean_what_they_do_in_numpy(kind):
    problem = hgc.Problem(TEXT, H0=kind(H0), mu=kind(MU), psi0=kind(PSI0), target=kind(TARGET), T=5)
    assert problem.eval(out=False).quantities["final"]["value"] == pytest.approx(EXACT, rel=1e-5)


def test_a_definition_replaces_that_of_the_text():
    problem = hgc.Problem(TEXT + "; target = basis(0); T = 1; ψ0 = basis(2)", H0=H0, mu=MU, psi0=PSI0, target=TARGET, T=np.int64(5))
    assert problem.eval(out=False).J == pytest.approx(EXACT, rel=1e-5)


def test_arrays_stand_in_settings_and_overrides():
    problem = hgc.Problem(TEXT, H0=H0, mu=H0, psi0=PSI0, target="basis(0)", T=1)
    with pytest.warns(hgc.ProblemWarning, match="mu is never used"):
        changed = problem.replace({"field.operator": MU}, T=5)
    assert changed.eval(set={"target": TARGET}, out=False).J == pytest.approx(EXACT, rel=1e-5)
    assert problem.eval(out=False).result["T"] == 1


def test_a_data_array_is_a_function():
    x = np.linspace(-20, 20, 201)
    problem = hgc.Problem(
        "grid { from = -8; to = 8; points = 48 }; H0 = P^2/2 + V(X); mu = X; T = 2*pi; field { pulse(t) = 0.1*cos(t) }; final { operator = H0 }",
        V=xr.DataArray(x**2 / 2, {"x": x}),
    )
    assert problem.eval(out=False).J == pytest.approx(0.5 + (0.1 * np.pi) ** 2 / 2, rel=1e-5)


def test_a_run_keeps_its_arrays():
    text = "field { filter(w) = rect(w, 0.5, 1.5) }; final { state = basis(2) }"
    run = hgc.Problem(text, H0=H0, mu=MU, T=20).solve(set={"solve.iterations": 2})
    assert hgc.load(run.folder / "inputs/problem.hgc").eval(run, out=False).J == pytest.approx(run.J, rel=1e-4)
    assert run.resume(set={"solve.iterations": 20}).J > run.J


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (np.ones((2, 3)), "must be square"),
        (np.ones((2, 2, 2)), "3 dimensions"),
        (np.full((3, 3), np.nan), "NaN"),
        (float("inf"), "not finite"),
        (np.zeros((0, 0)), "empty"),
        ([[1, 2], [3]], "differ in length"),
        (None, "no value"),
        (xr.DataArray([1, 2], {"x": [0, 1]}, attrs={"units": "eV"}), "unit eV"),
        (np.sin, "no value"),
        (qutip.basis(3, 0).dag(), "bra"),
        (qutip.spre(qutip.num(3)), "super"),
        (scipy.sparse.eye(10**6), "limit is 2048"),
        (np.triu(np.ones((3, 3))), "Hermitian"),
    ],
)
def test_bad_values_are_refused_by_name(value, words):
    with pytest.raises(hgc.InputError, match=words) as caught:
        hgc.Problem(TEXT, H0=value, mu=MU, target=TARGET, T=5)
    assert "H0" in str(caught.value)


def test_an_error_has_its_place_and_its_hint():
    with pytest.raises(hgc.InputError) as caught:
        hgc.Problem("H0 = diag(0, 1); T = 5\nmu = sigmax\n" + TEXT, target=[0, 1])
    error = caught.value
    assert (error.file, error.line, error.column) == ("problem.hgc", 2, 6)
    assert "sigmax" in error.message and "sigma_x" in error.hint
    assert "mu = sigmax" in str(error)


def test_a_warning_is_given_once_at_the_callers_line(recwarn):
    hgc.Problem(TEXT, H0=H0, mu=MU, target=TARGET, T=5, spare=1).eval(out=False)
    assert [(w.category, w.filename, "spare" in str(w.message)) for w in recwarn] == [(hgc.ProblemWarning, __file__, True)]
