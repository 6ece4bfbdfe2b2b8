"""Compile the kernels: every module of the package whose name starts with one underscore.

Set TAGGER_BOUNDS_CHECKS=1 to build kernels that check every array index.
"""

import os
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

CHECKED = os.environ.get("TAGGER_BOUNDS_CHECKS") == "1"
BUILD = "build/checked" if CHECKED else "build/release"
# Cython's support code goes in this one module, which halves the size and build time of the rest.
SHARED = "tagger._cython_support"

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "infer_types": True,
    "auto_pickle": False,
}

# Without fused multiply-add, the plain and the vectorised loops round alike.
GCC_FLAGS = ["-O1" if CHECKED else "-O3", "-g0", "-fno-math-errno", "-ffp-contract=off"]

NO_COMPILER = """
tagger needs a C compiler and Python's headers to build. Install them and try again:
  Debian, Ubuntu:  sudo apt install build-essential python3-dev
  Fedora:          sudo dnf install gcc python3-devel
  macOS:           xcode-select --install
  Windows:         Microsoft C++ Build Tools
"""


class BuildKernels(build_ext):
    """Build in parallel, after making sure that there is a compiler."""

    def build_extensions(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text("#include <Python.h>\n")
            try:
                self.compiler.compile([str(probe)], output_dir=folder)
            except (CCompilerError, ExecError, PlatformError, OSError):
                sys.exit(NO_COMPILER)
        if self.compiler.compiler_type != "msvc":
            for extension in self.extensions:
                extension.extra_compile_args = GCC_FLAGS
        self.parallel = os.cpu_count()
        super().build_extensions()


def kernels() -> list[Extension]:
    return [
        Extension(".".join(path.with_suffix("").parts[1:]), [path.as_posix()], include_dirs=["src"])
        for path in sorted(Path("src/tagger").rglob("_[a-z]*.py"))
    ]


if __name__ == "__main__":
    support = Extension(SHARED, [f"{BUILD}/_cython_support.c"])
    Path(BUILD).mkdir(parents=True, exist_ok=True)
    setup(
        ext_modules=cythonize(
            [support, *kernels()],
            build_dir=BUILD,
            include_path=["src"],
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED,
        ),
        cmdclass={"build_ext": BuildKernels},
        options={"build": {"build_base": BUILD}},
    )
