#!/usr/bin/env bash
# Installs the committed tree from a wheel, an sdist, a git URL and a folder, each into a clean
# environment over the given Sage, and once without a compiler.
# Its arguments are the Python that runs a Sage, and that Sage.
set -euo pipefail
python=$(realpath -s "$1")
sage=$(realpath -s "$(command -v "$2")")
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

git clone -q "$checkout" source
"$python" -m venv builder
builder/bin/python -m pip install -q build
builder/bin/python -m build --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }

where='import sage.all, numpy; print(sage.all.__file__, numpy.__file__)'
before=$("$python" -c "$where")

try_out() {
    "$@" -m sage_kmn check 'D_4^{(1)}' 2
    "$@" -m sage_kmn identities 'a2^2' 2
    [ "$("$@" -c "$where")" = "$before" ] || { echo "Sage or NumPy was replaced"; exit 1; }
}

for origin in dist/*.whl dist/*.tar.gz "git+file://$scratch/source" ./source; do
    echo "== $origin"
    "$python" "$checkout/tools/overlay.py" clean
    clean/bin/python -m pip install -q "$origin"
    try_out clean/bin/python
    clean/bin/python -m sage_kmn --version | grep "compiled kernel"
done

echo "== inside the folder that was installed"
(cd source && ../clean/bin/python -m sage_kmn --version | grep "compiled kernel")

echo "== without a compiler, and with the solver"
"$python" "$checkout/tools/overlay.py" clean
CC=/bin/false clean/bin/python -m pip install -q --no-cache-dir "$(echo dist/*.tar.gz)[prove]"
try_out clean/bin/python
clean/bin/python -m sage_kmn --version | grep "pure Python"
clean/bin/python -m sage_kmn prove A2~

if [ "$("$python" -c 'import sys; print(sys.prefix)')" = /usr ]; then
    echo "== the README's command for a system-wide Sage"
    export DOT_SAGE="$scratch/dot-sage" PYTHONUSERBASE="$scratch/user"
    (cd source && "$sage" -pip install -q --user --break-system-packages .)
    try_out "$sage" -python
    "$sage" -c 'from sage_kmn import *; assert PerfectCrystal("D4~", 2).cardinality() == 35'
fi
