"""A job's process. It never outlives the service, and neither do its children."""

import json
import os
import signal
import sys
import threading
from pathlib import Path

from pipelines.service._answers import encode, failure
from pipelines.service._calls import run_call
from pipelines.service._job_files import OUTCOME, read_job, write_whole
from pipelines.service._processes import end_group

_NICENESS = 5


def _end_with_service(lifeline: int) -> None:
    os.read(lifeline, 1)
    end_group(os.getpid())


def main(folder: Path, home: Path) -> None:
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with_service, args=(lifeline,), daemon=True).start()
    # An exit, unlike the default, rolls back and removes half-made case folders on its way.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    if sys.platform != "win32":
        os.nice(_NICENESS)
    call = read_job(folder).call
    assert call
    try:
        outcome = {"result": json.loads(encode(run_call(call, folder, home)))}
    except Exception as error:
        outcome = json.loads(failure(error, folder).body)
    write_whole(folder / OUTCOME, outcome)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
