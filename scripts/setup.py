"""Builds the package's native module with the project's own CMake files, and adds their dygraphs.

  SIMRUN_BUILD_FOLDER   a configured build folder to take it from; else one is made in build-wheel/
  CMAKE_ARGS            further options for configuring that new folder

Without CMake or the libraries, the package is built without the module, and only reads logs.
"""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent.parent
TARGET = "simrun-python"


def configure(folder: Path) -> bool:
    options = [f"-DSIMRUN_PYTHON={sys.executable}", "-DSIMRUN_LINKS=OFF"]
    if shutil.which("ninja"):
        options += ["-G", "Ninja"]
    if shutil.which("ccache"):
        options.append("-DCMAKE_CXX_COMPILER_LAUNCHER=ccache")
    options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    return (shutil.which("cmake") is not None
            and subprocess.run(["cmake", "-S", ROOT, "-B", folder, *options]).returncode == 0
            and TARGET in (folder / "compile_commands.json").read_text())


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        given = os.environ.get("SIMRUN_BUILD_FOLDER")
        folder = Path(given) if given else ROOT / "build-wheel"
        if not given and not configure(folder):
            self.warn("without the packages of `scripts/install-packages build python`, this "
                      "package reads logs but cannot run scenarios")
            return
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
        # pip builds in a new folder each time, so ccache must not see that folder's name.
        subprocess.run(["cmake", "--build", folder, "--target", TARGET, "--parallel", jobs],
                       env={**os.environ, "CCACHE_BASEDIR": str(ROOT)}, check=True)
        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "share/simrun/native" / module.name, module)
        if (dygraphs := folder / "share/simrun/dygraphs").is_dir():
            shutil.copytree(dygraphs, module.parent / "report/dygraphs", dirs_exist_ok=True)


setup(ext_modules=[Extension("simrun._native", sources=[], optional=True)],
      cmdclass={"build_ext": BuildWithCMake})
