"""The compiled kernels. Each is optional: without it exactlp runs the same logic in Python."""

import os

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("EXACTLP_BOUNDS_CHECKS") == "1"
KERNELS = [
    "linalg/_modular_lu.pyx",
    "linalg/_lifting.pyx",
    "linalg/markowitz.py",
    "linalg/sparse.py",
    "formats/_tokens.pyx",
    "formats/lp_tokens.py",
    "formats/lp_expressions.py",
]

extensions = cythonize(
    [
        Extension(
            "exactlp." + os.path.splitext(path)[0].replace("/", "."),
            [f"exactlp/{path}"],
            include_dirs=["exactlp/linalg"],
            depends=["exactlp/linalg/modular.h", "exactlp/linalg/words.h"],
            extra_compile_args=[] if os.name == "nt" else ["-O2", "-g0"],
        )
        for path in KERNELS
    ],
    build_dir="build/checked" if CHECKED else "build/cython",
    compiler_directives={
        "language_level": 3,
        "boundscheck": CHECKED,
        "initializedcheck": CHECKED,
        "wraparound": False,
        "cdivision": True,
    },
)
for extension in extensions:
    extension.optional = True

setup(ext_modules=extensions)
