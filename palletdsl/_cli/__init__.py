"""The `palletdsl` command. Each subcommand is a module here, imported only when it is used."""

import gc
import os
from typing import NoReturn


def main() -> NoReturn:
    gc.set_threshold(100_000)  # imports and large patterns make many objects, and almost no cycles
    # Nothing here gains from a BLAS thread on every core, and each takes address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from palletdsl._cli.group import cli
        from palletdsl._cli.process import run_process
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    run_process(cli)
