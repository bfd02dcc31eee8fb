"""Builds the optional kernel. The metadata is in pyproject.toml."""

from Cython.Build import cythonize
from setuptools import Extension, setup

kernel = Extension(
    "sage_kmn.kernels._loops",
    ["sage_kmn/kernels/_loops.pyx"],
    include_dirs=["sage_kmn/kernels"],
    depends=["sage_kmn/kernels/loops.h"],
    extra_compile_args=["-O3", "-g0"],
)
extensions = cythonize([kernel], build_dir="build", quiet=True)
for extension in extensions:
    extension.optional = True  # Without a compiler, the same answers come from Python and NumPy.

setup(ext_modules=extensions)
