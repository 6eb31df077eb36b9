"""The compiled kernels. Each is optional: without it exactlp runs the same logic in Python.

EXACTLP_BOUNDS_CHECKS=1 checks every index, and EXACTLP_NO_INT128=1 builds as compilers without
128-bit integers do. EXACTLP_SANITIZE=1 adds AddressSanitizer and EXACTLP_SANITIZE=thread
ThreadSanitizer; neither optimises.
"""

import os
import shutil
import sys
from glob import glob
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
from build_kernels import SCALAR_TYPES, write_instance

SWITCHES = [
    name for name in ("EXACTLP_BOUNDS_CHECKS", "EXACTLP_NO_INT128") if os.environ.get(name) == "1"
]
CHECKED = "EXACTLP_BOUNDS_CHECKS" in SWITCHES
BUILD = Path("build", "checked" if CHECKED else "cython")
COMPILED_AS_WRITTEN = [Path("exactlp/formats/lp", name) for name in ("tokens.py", "expressions.py")]
LDL = "exactlp/interior/_ldl.pyx"
FAILURES = "build_failures.txt"
CORES = min(os.cpu_count() or 1, 8)  # there are hardly more modules
HEADERS = glob("exactlp/**/*.h", recursive=True)
# Double-double arithmetic rests on each operation being rounded by itself. These flags follow the
# user's, and so undo -Ofast and -ffast-math. The linker needs them too: for either of those it adds
# code that makes the whole process read subnormal numbers as zero.
IEEE = [] if os.name == "nt" else ["-O2", "-fno-fast-math", "-fno-unsafe-math-optimizations"]
FLAGS = ["/fp:strict"] if os.name == "nt" else [*IEEE, "-g0", "-ffp-contract=off"]
# An operation on doubles costs less than a call, and GCC stops inlining early in a large file.
MORE_INLINING = (
    []
    if os.name == "nt" or os.environ.get("EXACTLP_SANITIZE")
    else ["-O3", "--param=inline-unit-growth=400", "--param=max-inline-insns-single=150"]
)
SANITIZERS = {"1": ["-fsanitize=address", "-O0"], "thread": ["-fsanitize=thread", "-O0"]}
SANITIZER = SANITIZERS.get(os.environ.get("EXACTLP_SANITIZE", ""), [])


def extension(name: str, source: str, **options: str) -> Extension:
    return Extension(
        name,
        [source],
        include_dirs=sorted({os.path.dirname(header) for header in HEADERS}),
        depends=HEADERS,
        define_macros=[(switch, "1") for switch in SWITCHES],
        extra_compile_args=FLAGS + SANITIZER + ["-std=c++14"] * (bool(options) and os.name != "nt"),
        extra_link_args=IEEE + SANITIZER + ["-pthread"] * (os.name != "nt"),
        **options,
    )


def extensions() -> list[Extension]:
    kernels = [
        extension(f"exactlp.kernels._{name}", str(write_instance(name, BUILD)), language="c++")
        for name in (*SCALAR_TYPES, "search")
    ]
    ldl = extension("exactlp.interior._ldl", LDL, language="c++")
    for in_doubles in (kernels[SCALAR_TYPES.index("double")], ldl):
        in_doubles.extra_compile_args += MORE_INLINING
    others = [
        extension(".".join(path.with_suffix("").parts), str(path))
        for path in [*sorted(Path("exactlp").rglob("*.pyx")), *COMPILED_AS_WRITTEN]
        if path != Path(LDL)
    ]
    translated = cythonize(
        [*kernels, ldl, *others],
        build_dir=str(BUILD),
        nthreads=CORES,
        c_line_in_traceback=False,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    )
    for each in translated:
        each.optional = True
    return translated


class BuildKernels(build_ext):
    """pip hides what a build prints, so a failure is also left in a file that we read."""

    def run(self) -> None:
        self.failures: list[str] = []
        self.parallel = CORES  # as an option of `setup`, an editable install would forget it
        super().run()
        folder = (
            Path("exactlp")
            if self.inplace or self.editable_mode
            else Path(self.build_lib, "exactlp")
        )
        (folder / FAILURES).unlink(missing_ok=True)
        if self.failures:
            folder.mkdir(parents=True, exist_ok=True)
            (folder / FAILURES).write_text("".join(sorted(self.failures)), "utf-8")

    def build_extension(self, extension: Extension) -> None:
        try:
            super().build_extension(extension)
        except Exception as error:
            kind = "compiler_cxx" if extension.language == "c++" else "compiler"
            program = getattr(self.compiler, kind, None) or [getattr(self.compiler, "cc", "")]
            if shutil.which(program[0]):
                self.failures.append(f"{extension.name}: {error}\n")
            raise


if __name__ == "__main__":  # Cython's worker processes may import this file
    setup(
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildKernels},
    )
