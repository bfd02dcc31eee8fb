#!/usr/bin/env bash
# Installs the committed tree from a wheel, an sdist and a git URL, each into a clean environment
# over the given Sage, and once without a compiler. It runs each from outside the checkout.
set -euo pipefail
sage=$(realpath -s "$(command -v "$1")")
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

git clone -q "$checkout" source
"$sage" -python -m venv builder
builder/bin/python -m pip install -q build
builder/bin/python -m build --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }

where='import sage.all, numpy; print(sage.all.__file__, numpy.__file__)'
before=$("$sage" -python -c "$where")

try_out() {
    "$@" -m sage_kmn check 'D_4^{(1)}' 2
    "$@" -m sage_kmn identities 'a2^2' 2
    [ "$("$@" -c "$where")" = "$before" ] || { echo "Sage or NumPy was replaced"; exit 1; }
}

for origin in dist/*.whl dist/*.tar.gz "git+file://$scratch/source"; do
    echo "== $origin"
    "$sage" -python "$checkout/tools/overlay.py" clean
    clean/bin/python -m pip install -q "$origin"
    try_out clean/bin/python
    clean/bin/python -m sage_kmn --version | grep "compiled kernel"
done

echo "== without a compiler, and with the solver"
"$sage" -python "$checkout/tools/overlay.py" clean
CC=/bin/false clean/bin/python -m pip install -q --no-cache-dir "$(echo dist/*.tar.gz)[prove]"
try_out clean/bin/python
clean/bin/python -m sage_kmn --version | grep "pure Python"
clean/bin/python -m sage_kmn prove A2~

if "$sage" -python -c 'import sys; sys.exit(sys.prefix != sys.base_prefix)'; then
    echo "== the README's command for a system-wide Sage"
    export DOT_SAGE="$scratch/dot-sage" PYTHONUSERBASE="$scratch/user"
    (cd source && "$sage" -pip install -q --user --break-system-packages .)
    try_out "$sage" -python
    "$sage" -c 'from sage_kmn import *; assert PerfectCrystal("D4~", 2).cardinality() == 35'
fi
