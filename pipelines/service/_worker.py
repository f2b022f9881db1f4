"""A worker's process: one query a line on standard input, until the service has gone."""

import json
import os
import sys
from functools import cache
from pathlib import Path
from typing import Any

from pipelines.service._answers import Answer, encode, failure
from pipelines.service._queries import QUERIES
from wakedb.store import Store

_store = cache(Store)


def _answer(home: Path, query: dict[str, Any]) -> Answer:
    folder = Path(query["folder"])
    try:
        result = QUERIES[query["name"]](_store(home), folder, **query["arguments"])
        return Answer(200, result.read_bytes() if isinstance(result, Path) else encode(result))
    except Exception as error:
        return failure(error, folder)


def main(home: Path) -> None:
    # Whatever a library prints must not land among the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    for line in sys.stdin.buffer:
        if not line.endswith(b"\n"):
            return
        answer = _answer(home, json.loads(line))
        try:
            answers.write(b"%d %d\n%b" % (answer.status, len(answer.body), answer.body))
            answers.flush()
        except BrokenPipeError:
            os._exit(0)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
