"""Has CMake build the binding. pyproject.toml describes the rest of the package.

CMAKE_ARGS gives CMake more options. REGROW_CMAKE_FOLDER names a folder of this checkout that CMake has
already configured, so that the library in it need not be compiled again.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
LIBRARY_ALONE = ["--preset=quick", "-DBUILD_TESTING=OFF", "-DREGROW_BUILD_TOOLS=OFF", "-DREGROW_INSTALL=OFF"]


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        if shutil.which("cmake") is None:
            sys.exit("Building regrow needs CMake 3.21 or later (on Debian: cmake)")
        configured = os.environ.get("REGROW_CMAKE_FOLDER")
        folder = Path(configured or self.build_temp).resolve()
        options = ["-DREGROW_BUILD_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
        options += ([] if configured else LIBRARY_ALONE) + shlex.split(os.environ.get("CMAKE_ARGS", ""))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
        subprocess.run(["cmake", "-S", ROOT, "-B", folder, *options], check=True)
        subprocess.run(["cmake", "--build", folder, "-j", jobs, "--target", "regrow_python"], check=True)

        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "python" / "regrow" / module.name, module)
        shutil.copy(folder / "python" / "copyright", module.parent)


def version() -> str:
    header = (ROOT / "include" / "regrow" / "version.h").read_text()
    return ".".join(re.findall(r"^#define REGROW_VERSION_[A-Z]+ (\d+)$", header, re.MULTILINE))


def license_field() -> dict[str, str]:
    """No spelling in pyproject.toml suits both the setuptools before 77 and the later ones."""
    is_recent = hasattr(Distribution().metadata, "license_expression")
    return {"license_expression" if is_recent else "license": "MIT"}


setup(
    version=version(),
    ext_modules=[Extension("regrow._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    # `build` is the folder of the C++ build.
    options={"build": {"build_base": "build-python"}},
    **license_field(),
)
