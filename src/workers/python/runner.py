"""A warm interpreter for the scripts of one quiz.

It reads one JSON request a line, and writes one JSON line for each run that a request asks for.
Its settings come as JSON in its first argument. Its first line says what confinement it lacks.
"""

import faulthandler
import json
import os
import sys
from typing import BinaryIO

from confinement import confine
from evaluation import Evaluator, Limits


def take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Moves the pipes aside, so that a script's own reading and writing cannot disturb them."""
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    # After a crash or a hang, this report is the only source of the script's line.
    faulthandler.enable(os.dup(2))
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nothing, descriptor)
    os.close(nothing)
    return requests, replies


def main() -> None:
    settings = json.loads(sys.argv.pop())
    limits = Limits(**settings["limits"])
    requests, replies = take_standard_streams()
    encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode

    def reply(message: object) -> None:
        replies.write(encode(message).encode("ascii") + b"\n")
        replies.flush()

    evaluator = Evaluator(limits)
    reply({"gap": confine(limits.memory_bytes, settings["private_folder"])})

    for line in requests:
        request = json.loads(line)
        for script in request["scripts"]:
            evaluator.define(script["file"], script["source"], script["names"])
        for file, seed in request["runs"]:
            outcome = evaluator.run(file, seed)
            reply(outcome)
            if outcome.get("fatal"):
                return


if __name__ == "__main__":
    main()
