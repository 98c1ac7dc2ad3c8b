import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

pytest.importorskip("hatchling")


@pytest.mark.skipif(sysconfig.get_platform() != "linux-x86_64", reason="the wheel is for Linux on amd64")
@pytest.mark.parametrize("place", ["--prefix", "--target"])
def test_an_installed_wheel_finds_its_program(tmp_path, place):
    program, notices, root = tmp_path / "hgc", tmp_path / "notices", tmp_path / "root"
    program.write_text("#!/bin/sh\necho from the wheel\n")
    program.chmod(0o755)
    notices.write_text("the terms")
    release = {"TARGET": "linux/amd64", "BINARY": program, "NOTICES": notices, "VERSION": "1.2.0+gabc"}
    env = {name: value for name, value in os.environ.items() if name != "HGC_BINARY"} | {f"HGC_WHEEL_{k}": str(v) for k, v in release.items()}
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=Path(__file__).parents[1], env=env, check=True)
    (wheel,) = tmp_path.glob("hgc-1.2.0+gabc-py3-none-*manylinux*.whl")
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-index", "--ignore-installed", place, root, wheel], check=True)

    (finder,) = root.rglob("_binary.py")
    found = subprocess.check_output([sys.executable, "-c", f"import runpy; print(runpy.run_path({str(finder)!r})['binary']())"], env=env, text=True)
    assert subprocess.check_output([found.strip()], text=True) == "from the wheel\n"
    assert next(root.rglob("NOTICES.txt")).read_text() == "the terms"
