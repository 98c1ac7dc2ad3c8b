"""The tests use $HGC_BINARY, or else build the program with Go."""

import os
import subprocess
from pathlib import Path

import pytest

import hgc

PACKAGE = Path(__file__).parents[1]


@pytest.fixture(scope="session", autouse=True)
def program(tmp_path_factory):
    if "HGC_BINARY" not in os.environ:
        folder = tmp_path_factory.mktemp("bin")
        subprocess.run(["go", "build", "-o", folder, "../hgc"], cwd=PACKAGE, check=True)
        os.environ["HGC_BINARY"] = str(next(folder.iterdir()))
    os.environ["PYTHONPATH"] = str(PACKAGE)
    return os.environ["HGC_BINARY"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def tls(program):
    Path("tls.hgc").write_bytes(subprocess.check_output([program, "example", "tls"]))
    return hgc.load("tls.hgc")


@pytest.fixture
def inversion():
    return hgc.Problem("""
        H0 = diag(0, 1); mu = sigma_x; T = 60; cost = 0.1
        field { filter(w) = rect(w, 0.7, 1.3)/cost; guess_pulse(t) = 0.02*sin2(t, T)*cos(t) }
        final { state = basis(1) }""")
