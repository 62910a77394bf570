"""The `zxp` command."""

import signal
import sys

from ._zxp import _run_command


def main() -> int:
    # Python's handler only sets a flag, which the command never reads.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _run_command(["zxp", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
