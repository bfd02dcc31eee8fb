"""Builds the optional kernel. The metadata is in pyproject.toml."""

from contextlib import suppress

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


class BuildBesideSource(build_ext):
    """Inside a checkout the source hides the installed package, so it gets the kernel too."""

    def run(self) -> None:
        super().run()
        if not self.inplace:
            with suppress(Exception):  # A checkout that cannot be written still installs.
                self.copy_extensions_to_source()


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

setup(ext_modules=extensions, cmdclass={"build_ext": BuildBesideSource})
