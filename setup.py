"""What pyproject.toml cannot say: the grammars' place in the wheel, and the compiled modules."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

flags = [] if os.name == "nt" or "-fsanitize" in os.environ.get("CFLAGS", "") else ["-O3", "-g0"]
extensions = [
    Extension(".".join(path.with_suffix("").parts), [str(path)], extra_compile_args=flags)
    for path in sorted(Path("qcert").rglob("*.pyx"))
]
compiled = cythonize(
    extensions,
    build_dir="build/cython",
    compiler_directives={
        "language_level": 3,
        "boundscheck": False,
        "wraparound": False,
        "cdivision": True,
        "initializedcheck": False,
        "auto_pickle": False,
    },
)
# Optional, so that an install without a C compiler succeeds and uses the reference engine.
for extension in compiled:
    extension.optional = True

setup(
    packages=[*find_packages(include=["qcert*"]), "qcert.grammars"],
    package_dir={"qcert.grammars": "grammars"},
    package_data={"": ["*.lark", "*.pxd", "*.pyi", "*.pyx", "py.typed"]},
    include_package_data=False,
    ext_modules=compiled,
    options={"build_ext": {"parallel": os.cpu_count()}},
)
