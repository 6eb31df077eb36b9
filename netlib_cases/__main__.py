"""Solve the public cases found in a folder, and compare with their known exact answers."""

from __future__ import annotations

import argparse
import sys
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path

import exactlp
from netlib_cases.download import COIN_OR, download
from netlib_cases.manifest import Case, cases


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m netlib_cases", description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these cases or groups")
    parser.add_argument("--download", action="store_true", help="first fetch the Netlib cases")
    parser.add_argument("--source", default=COIN_OR, metavar="URL", help="where NAME.mps.gz lies")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--time-limit", type=float, metavar="S")
    options = parser.parse_args(arguments)
    wanted = [case for case in cases() if not options.only or {*case[:2]} & {*options.only}]
    failures = 0
    if options.download:
        netlib = [case for case in wanted if case.group == "netlib"]
        for case, outcome in download(netlib, options.folder, options.source):
            print(f"{case.name}: {outcome}", file=sys.stderr)
            failures += outcome.startswith("failed")
    found = [(case, path) for case in wanted if (path := case.find(options.folder))]
    if not found:
        print(f"no known case is in {options.folder}; --download fetches some", file=sys.stderr)
        return 2
    right = sum(_run(case, path, options) for case, path in found)
    print(f"{right} of {len(found)} cases agree with the manifest{_peak_memory()}")
    return int(right < len(found) or failures > 0)


def _run(case: Case, path: Path, options: argparse.Namespace) -> bool:
    """The certificate makes a trip through a file before it is checked."""
    try:
        with warnings.catch_warnings(), tempfile.TemporaryDirectory() as scratch:
            warnings.simplefilter("ignore", exactlp.ExactLPWarning)
            result = exactlp.solve(path, method=options.method, time_limit=options.time_limit)
            right = case.agrees(result) and result.certificate is not None
            if right and result.certificate is not None:
                exactlp.write(result.certificate, Path(scratch, "proof.json"))
                right = bool(exactlp.check(path, Path(scratch, "proof.json")))
    except exactlp.ExactLPError as error:
        print(f"{case.group}/{case.name}: {error}")
        return False
    if result.stats.stopped == "interrupted":
        sys.exit(130)
    label, verdict = f"{case.group}/{case.name}", "agrees" if right else "DIFFERS"
    print(f"{label:<30} {result.status:<11} {result.stats.seconds:8.3f} s  {verdict}", flush=True)
    return right


def _peak_memory() -> str:
    if sys.platform != "linux":
        return ""
    import resource

    return f"; peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10:,} MiB"


if __name__ == "__main__":
    sys.exit(main())
