import html
import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.optimize
import xarray as xr

import hgc

KNOBS = """H0 = diag(0, 1); mu = sigma_x; T = 60
knob a { low = 0; high = 0.08; guess = 0.02 }; knob c { low = 0.9; high = 1.2 }
field { pulse(t) = a*sin2(t, T)*cos(c*t) }; final { state = basis(1) }"""


def test_a_run_is_that_of_the_command(tls, program):
    run = tls.solve(set={"solve.method": "bfgs", "T": 120})
    command = [program, "solve", "tls.hgc", "--set=solve.method=bfgs", "--set=T=120", "--json", "-q"]
    result = json.loads(subprocess.check_output(command))
    assert (run.J, run.verdict, run.quantities) == (result["J"], result["verification"]["verdict"], result["quantities"])

    table = np.genfromtxt("tls.run2/pulse.csv", delimiter=",", names=True)
    np.testing.assert_array_equal(run.pulse["field"], table["field"])
    np.testing.assert_array_equal(run.pulse["t"], table["t"])
    assert run.pulse["t"].units == "a.u. of time" and run.pulse["field"].units == "a.u. of field"
    assert run.history["J"][-1] == run.J

    old = hgc.open("tls.run1")
    assert old.result == run.result and old.datasets.keys() == run.datasets.keys()
    for name, dataset in run.datasets.items():
        xr.testing.assert_identical(old.datasets[name], dataset)


def test_a_run_needs_no_folder(inversion):
    run = inversion.solve(out=False, verify=False)
    assert run.folder is None and not list(Path().iterdir())
    assert (run.status, run.verdict) == ("converged", "unverified")
    with pytest.raises(hgc.Error, match="without a folder"):
        run.resume()


@pytest.mark.parametrize("out", [True, False])
def test_a_notebook_shows_the_report(inversion, out):
    run = inversion.eval(out=out)
    page = re.fullmatch(r'<iframe [^<>]* srcdoc="([^"<>]*)"></iframe>', run._repr_html_())[1]
    assert html.unescape(page) == run.report and "<svg" in run.report


def test_any_field_can_be_scored(inversion):
    saved, run = inversion.solve(), inversion.solve(out=False)
    in_fs = run.pulse["field"].assign_coords(t=("t", run.pulse["t"].values / 41.341373335, {"units": "fs"}))
    for field in saved, saved.folder, "problem.run1/pulse.csv", run, run.pulse, run.pulse["field"], in_fs:
        assert inversion.eval(field, out=False).J == pytest.approx(run.J, rel=1e-4)
    assert inversion.solve(guess=run, out=False).result["iterations"] < run.result["iterations"]


@pytest.mark.parametrize("knobs", [False, True])
def test_scipy_finds_the_same_maximum(inversion, knobs):
    problem = hgc.Problem(KNOBS) if knobs else inversion

    def loss(x):
        J, gradient = problem.score(x)
        return -J, -gradient

    found = scipy.optimize.minimize(loss, problem.guess, jac=True, bounds=problem.bounds)
    run = problem.eval(found.x, out=False)
    assert run.J == pytest.approx(-found.fun, rel=2e-5)
    assert run.J == pytest.approx(problem.solve(out=False).J, rel=1e-4)
    assert run.knobs.get("a") == (pytest.approx(0.08) if knobs else None)


@pytest.mark.parametrize("x", [[], [1.0], [[1.0]], [1j], "text", None, np.nan])
def test_bad_unknowns_are_refused(inversion, x):
    with pytest.raises(hgc.InputError):
        inversion.score(inversion.guess * x if x is np.nan else x)


def test_a_callback_sets_and_stops(inversion):
    seen = []

    def callback(step):
        seen.append(step)
        if step.iteration == 1:
            before = step.J
            step.set("cost", 0.05)
            assert step.J > before and step.get("cost") == 0.05
            with pytest.raises(hgc.InputError, match="would change T"):
                step.set("T", 10)
            assert step.expect("level")[-1] == pytest.approx(step.quantities["final"], rel=1e-4)
            assert inversion.score(inversion.guess)[0] < step.J
        elif step.iteration == 3:
            step.stop("enough")

    run = inversion.solve(callback=callback)
    assert [step.iteration for step in seen] == [1, 2, 3]
    assert (run.status, run.result["reason"], run.result["values"]) == ("stopped", "enough", {"cost": 0.05})
    with pytest.raises(hgc.Error, match="only while"):
        seen[0].get("T")


def test_a_bound_has_its_price():
    problem = hgc.Problem("""
        a = annihilate(12); H0 = dagger(a)*a; mu = (a + dagger(a))/sqrt(2); T = 10*pi
        field { filter(w) = 1e8*rect(w, 0.5, 1.5); guess_pulse(t) = 0.1*cos(t) }
        final first { state = basis(1) }; final rest { state = basis(0); at_least = 0.8 }""")
    run = problem.solve(out=False, callback=lambda step: step.get("final.rest.price"))
    assert run.quantities["final.first"]["value"] == pytest.approx(-0.8 * np.log(0.8), rel=1e-4)
    assert run.quantities["final.rest"]["price"] == pytest.approx(-np.log(0.8) - 1, rel=1e-3)


def test_an_exception_in_a_callback_leaves_a_run_that_resumes(inversion):
    with pytest.raises(ZeroDivisionError):
        inversion.solve(callback=lambda step: 1 / (2 - step.iteration))
    old = hgc.open("problem.run1")
    assert (old.status, old.result["iterations"]) == ("interrupted", 2)
    assert hgc.resume("problem.run1").J == inversion.solve(out=False).J


def test_a_failed_run_keeps_its_field(inversion):
    Path("s.go").write_text('package main\nimport "hgc/runtime/hook"\nfunc Step(r *hook.Run) { r.Logf("here"); panic("no more") }')
    with pytest.raises(hgc.RunError, match="no more") as caught:
        inversion.solve(scripts=["s.go"])
    assert caught.value.run.status == "failed" and caught.value.run.J > 0


def test_progress_is_shown_on_request(inversion, capsys):
    inversion.solve(out=False)
    assert capsys.readouterr().err == ""
    inversion.solve(out=False, progress=True)
    assert re.search(r"\r\[#+\] iteration \d+/\d+  J = 0\.99.*\n$", capsys.readouterr().err)


def test_a_sweep_is_a_table_of_runs(inversion):
    sweep = inversion.sweep({"T": np.array([40, 60]), "cost": "0.1:0.3:3"}, set={"solve.iterations": 2})
    assert sweep.table["J"].dims == ("T", "cost") and (sweep.table["status"] == "iteration_limit").all()
    sweep = sweep.resume(set={"solve.iterations": 100})
    alone, point = inversion.solve(set={"T": 40, "cost": 0.2}, out=False), sweep.table.sel(T=40, cost=0.2)
    assert (point["J"], point["final"], point["verdict"]) == (alone.J, alone.quantities["final"]["value"], "verified")
    xr.testing.assert_identical(sweep[int(point["point"])].pulse, alone.pulse)
    xr.testing.assert_identical(hgc.open(sweep.folder).table, sweep.table)
    assert len(list(sweep)) == 6 and "<iframe" in sweep._repr_html_()


def test_runs_are_compared(inversion):
    short, long = inversion.eval(set={"T": 41}), inversion.eval()
    page = hgc.compare(short, long.folder)
    assert page.path == Path("comparison1.html").absolute() and "problem.run2" in page._repr_html_()
    assert hgc.compare(short, long, out="both.html").path.name == "both.html"
    for runs in [short], [short, inversion.eval(out=False)]:
        with pytest.raises(hgc.InputError):
            hgc.compare(*runs)


def test_a_folder_of_an_earlier_release_has_quantities_and_datasets():
    run = hgc.open(Path(__file__).parents[2] / "internal/released/testdata/c6ae4ba/finished/knobs")
    assert run.quantities["final"]["value"] == pytest.approx(run.J, rel=2e-5)
    assert run.dynamics["level_1"][-1] == pytest.approx(run.J, rel=1e-3)


def test_inspect_is_that_of_the_command(tls, program):
    found = tls.inspect()
    command = json.loads(subprocess.check_output([program, "inspect", "tls.hgc", "--json"]))
    assert found.keys() == command.keys() and found["levels"] == command["levels"]
    assert repr(found)[:200] == subprocess.check_output([program, "inspect", "tls.hgc"], encoding="utf-8")[:200]


def test_paths_follow_the_working_directory(tls, monkeypatch):
    run = tls.eval()
    Path("below").mkdir()
    monkeypatch.chdir("below")
    assert tls.eval().folder == Path("tls.run1").absolute() != run.folder
    assert hgc.open(run.folder).pulse.equals(run.pulse)


@pytest.mark.parametrize("arguments", [{"set": {1: 1}}, {"threads": 10**30}, {"table": {"tims": "starts"}}, {"table": {"pad": "yes"}}, {"out": ""}])
def test_bad_arguments_spare_the_child(inversion, arguments):
    with pytest.raises(hgc.InputError):
        inversion.solve(**arguments)


def test_what_is_no_run_is_refused(tls):
    for call in hgc.open, hgc.resume:
        for path in "missing", ".", "tls.hgc":
            with pytest.raises(hgc.InputError):
                call(path)
    with pytest.raises(hgc.InputError, match="hgc.load"):
        hgc.Problem("tls.hgc")
