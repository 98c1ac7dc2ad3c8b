"""Puts the hgc binary, and the notices of what it contains, into the wheel.

For a release, GoReleaser has built both and names them in the environment (see .goreleaser.yaml).
Otherwise Go builds them here, for this machine.
"""

import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

REPOSITORY = Path(__file__).resolve().parents[2]

# The Linux binaries are static, so they suit every C library. Go 1.26 needs macOS 12.
PLATFORMS = {
    "linux/amd64": "manylinux_2_17_x86_64.manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def version() -> str:
    """Return 1.2.0 at the tag v1.2.0, and 1.2.0+COMMIT after it, as .goreleaser.yaml does."""
    if given := os.environ.get("HGC_WHEEL_VERSION"):
        return given
    tag, commit = git("describe", "--tags", "--abbrev=0"), git("rev-parse", "--short", "HEAD")
    dirty = ".dirty" if git("status", "--porcelain") else ""
    release = tag.removeprefix("v") if re.fullmatch(r"v?\d+\.\d+\.\d+", tag) else "0.0.0"
    if not commit or (git("tag", "--points-at", "HEAD") and not dirty):
        return release
    return f"{release}+g{commit}{dirty}"


def git(*arguments: str) -> str:
    """Return what git prints, or nothing in a copy of the source without a repository."""
    try:
        return subprocess.check_output(["git", *arguments], cwd=REPOSITORY, text=True, stderr=subprocess.DEVNULL).strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def go(*arguments: str) -> None:
    """Run the go command in the repository."""
    program = shutil.which("go")
    if program is None:
        raise RuntimeError("building hgc needs Go on the PATH: install it from https://go.dev/dl/, or install a wheel of hgc")
    if not (REPOSITORY / "go.mod").is_file():
        raise RuntimeError("building hgc needs its whole repository: give pip the folder cmd/python inside it")
    subprocess.run([program, *arguments], cwd=REPOSITORY, env=os.environ | {"CGO_ENABLED": "0"}, check=True)


class BinaryHook(BuildHookInterface[Any]):
    """Adds the binary as a script, so that the hgc command starts without Python."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Find or build the binary and the notices, and tag the wheel for their platform."""
        self.scratch = tempfile.TemporaryDirectory()
        if target := os.environ.get("HGC_WHEEL_TARGET"):
            platform = PLATFORMS[target]
            binary, notices = (REPOSITORY / os.environ[name] for name in ("HGC_WHEEL_BINARY", "HGC_WHEEL_NOTICES"))
        else:
            platform = re.sub(r"[-.]", "_", sysconfig.get_platform())
            binary = Path(self.scratch.name, "hgc.exe" if os.name == "nt" else "hgc")
            notices = Path(self.scratch.name, "NOTICES.txt")
            stamp = f"-X hgc/runtime/internal/result.version=v{self.metadata.version}"
            go("build", "-trimpath", "-buildvcs=false", f"-ldflags=-s -w {stamp}", "-o", str(binary), "./cmd/hgc")
            go("run", "-trimpath", "./cmd/internal/notices", str(notices))
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform}"
        stem = f"hgc-{self.metadata.version}"
        build_data["force_include"] |= {str(binary): f"{stem}.data/scripts/{binary.name}", str(notices): f"{stem}.dist-info/NOTICES.txt"}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        """Remove what was built here."""
        self.scratch.cleanup()
