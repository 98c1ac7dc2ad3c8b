"""Finds the hgc program."""

import os
import shutil
from importlib import metadata
from pathlib import Path


def binary() -> Path:
    """Return $HGC_BINARY, or else the program that was installed with this package, or else the one on the PATH."""
    if given := os.environ.get("HGC_BINARY"):
        if not Path(given).is_file():
            raise FileNotFoundError(f"HGC_BINARY names {given}, which is no file")
        return Path(given).resolve()
    name = "hgc.exe" if os.name == "nt" else "hgc"
    site = Path(__file__).parents[1]
    installed = [site / file for dist in metadata.distributions(name="hgc", path=[str(site)]) for file in dist.files or [] if file.name == name]
    # pip install --target moves the scripts to bin, and does not record that.
    for path in [site / "bin" / name, *installed, shutil.which("hgc")]:
        if path and Path(path).is_file():
            return Path(path).resolve()
    raise FileNotFoundError("the hgc program is missing: install the package again, or name the program in HGC_BINARY")
