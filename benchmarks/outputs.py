"""Times the report and the exports of a workspace's latest run: python -m benchmarks.outputs WORKSPACE"""

import argparse
import tempfile
import time
from pathlib import Path

from warehouse.runs.outputs import write_outputs
from warehouse.runs.stored_run import stored_run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspace", type=Path)
    workspace, run = stored_run(parser.parse_args().workspace, None)
    with tempfile.TemporaryDirectory() as folder:
        for label in ("first, loading the exports' libraries", "again"):
            started = time.process_time()
            files = write_outputs(workspace, run.id, Path(folder))
            print(f"{run.source.study}, {label}: {time.process_time() - started:.1f} s of CPU")
        for file in files:
            print(f"{file.name:20}{file.stat().st_size / 1e6:6.2f} MB")


if __name__ == "__main__":
    main()
