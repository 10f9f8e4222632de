"""A warm interpreter for the scripts of one quiz.

It reads one JSON request a line, and writes one JSON line for each run that a request asks for.
Its settings come as JSON in its first argument. Its first line says what confinement it lacks.

Without a template it runs plain scripts itself, and answers any other with the template that it
needs. With one it runs no script itself, but forks for each run.
"""

import faulthandler
import json
import os
import sys
from typing import BinaryIO, Iterator, Optional

import templates
from confinement import confine, confine_fork
from evaluation import Evaluator, Limits

encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Pipes:
    """Moves the pipes aside, so that a script's own reading and writing cannot disturb them."""

    def __init__(self) -> None:
        self.requests: BinaryIO = os.fdopen(os.dup(0), "rb")
        self.replies: BinaryIO = os.fdopen(os.dup(1), "wb")
        # Until a script runs, what is written here explains a start that fails.
        self.reports = sys.stderr = os.fdopen(os.dup(2), "w")
        nothing = os.open(os.devnull, os.O_RDWR)
        for descriptor in (0, 1, 2):
            os.dup2(nothing, descriptor)
        os.close(nothing)

    def reply(self, message: object) -> None:
        self.replies.write(encode(message).encode("ascii") + b"\n")
        self.replies.flush()

    def report_crashes(self) -> None:
        """After a crash or a hang, this report is the only source of the script's line."""
        faulthandler.enable(self.reports)

    def batches(self, evaluator: Evaluator) -> Iterator[list[tuple[str, int]]]:
        for line in self.requests:
            request = json.loads(line)
            for script in request["scripts"]:
                evaluator.define(script["file"], script["source"], script["names"])
            yield request["runs"]


def serve_plain(pipes: Pipes, limits: Limits, private_folder: Optional[str]) -> None:
    # Windows cannot fork, so there all scripts share this process.
    evaluator = Evaluator(limits, only_plain=sys.platform != "win32")
    pipes.report_crashes()
    pipes.reply({"gap": confine(limits.memory_bytes, private_folder)})

    for runs in pipes.batches(evaluator):
        for file, seed in runs:
            outcome = evaluator.run(file, seed)
            pipes.reply(outcome)
            if outcome.get("fatal"):
                return
            if "template" in outcome:
                break


def serve_forks(
    pipes: Pipes, limits: Limits, private_folder: Optional[str], template: str, longest_reply: int
) -> None:
    from forking import answer_in_fork, outlive_aborts
    from generators import Generators

    generators = Generators()
    data = templates.load(template)
    evaluator = Evaluator(limits, only_plain=False)
    outlive_aborts()
    gap = confine(limits.memory_bytes, private_folder, data=data, forks=True)
    if data:
        # matplotlib would write the time of day into each SVG.
        os.environ["SOURCE_DATE_EPOCH"] = "0"
    pipes.reply({"gap": gap})
    own_id = os.getpid()

    def answer(file: str, seed: int) -> None:
        pipes.requests.close()
        pipes.report_crashes()
        confine_fork(own_id, must_hold=gap is None)
        generators.seed(seed)
        pipes.reply(evaluator.run(file, seed))

    for runs in pipes.batches(evaluator):
        for run in runs:
            answer_in_fork(lambda: answer(*run), pipes.replies, longest_reply)


def main() -> None:
    settings = json.loads(sys.argv.pop())
    common = Pipes(), Limits(**settings["limits"]), settings["private_folder"]
    if "template" in settings:
        serve_forks(*common, settings["template"], settings["longest_reply"])
    else:
        serve_plain(*common)


if __name__ == "__main__":
    main()
