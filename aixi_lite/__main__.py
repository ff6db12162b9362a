"""`python -m aixi_lite` is the `aixi-lite` command."""

import sys

from aixi_lite.cli import main

if __name__ == "__main__":
    sys.exit(main())
