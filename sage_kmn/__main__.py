"""``python -m sage_kmn``."""

import sys

from sage_kmn.cli import main

if __name__ == "__main__":
    sys.exit(main())
