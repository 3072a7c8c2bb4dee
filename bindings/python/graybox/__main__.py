"""The `graybox` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command line in `sys.argv`, and return its exit code."""
    # The command handles Ctrl-C itself, to print the best that it has. Python's handler would raise afterwards.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(sys.argv)


if __name__ == "__main__":
    sys.argv[0] = "graybox"
    sys.exit(main())
