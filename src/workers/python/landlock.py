"""Landlock: the process may read some paths, and do nothing else to any file."""

import os
import struct

from kernel import call

# These numbers are the same on every architecture.
CREATE_RULESET, ADD_RULE, RESTRICT_SELF = 444, 445, 446
ASK_FOR_VERSION = 1
RULE_PATH_BENEATH = 1

READ_FILE, READ_DIR = 1 << 2, 1 << 3

# How many kinds of access to files each version of Landlock can deny.
RIGHTS_BY_VERSION = {1: 13, 2: 14, 3: 15, 4: 15}
RIGHTS_SINCE_VERSION_5 = 16


def allow_only_reading(paths: list[str]) -> None:
    version = call("Landlock", "syscall", CREATE_RULESET, None, 0, ASK_FOR_VERSION)
    denied = struct.pack("=Q", (1 << RIGHTS_BY_VERSION.get(version, RIGHTS_SINCE_VERSION_5)) - 1)
    ruleset = call("Landlock", "syscall", CREATE_RULESET, denied, len(denied), 0)

    for path in paths:
        rights = READ_FILE | READ_DIR if os.path.isdir(path) else READ_FILE
        descriptor = os.open(path, os.O_PATH)
        rule = struct.pack("=Qi", rights, descriptor)
        call("Landlock", "syscall", ADD_RULE, ruleset, RULE_PATH_BENEATH, rule, 0)
        os.close(descriptor)

    call("Landlock", "syscall", RESTRICT_SELF, ruleset, 0)
    os.close(ruleset)
