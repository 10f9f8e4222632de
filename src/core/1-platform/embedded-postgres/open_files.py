"""Prints "open" if any process has one of a database's files open for writing, and else "closed".

Linux refuses a read lease on such a file, whatever namespaces its writer is in. Node cannot ask for one.
"""

import fcntl
import os
import signal
import sys
from pathlib import Path

F_SETLEASE = 1024


def has_writer(path: Path) -> bool:
    try:
        descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW)
    except FileNotFoundError:
        return False
    user = os.geteuid()
    try:
        # Only a file's owner may lease it, and root in a container is no exception.
        if user == 0:
            os.seteuid(os.fstat(descriptor).st_uid)
        fcntl.fcntl(descriptor, F_SETLEASE, fcntl.F_RDLCK)
        return False
    except BlockingIOError:
        return True
    finally:
        os.seteuid(user)
        os.close(descriptor)


def main(folder: Path, log: Path) -> None:
    # A writer that arrives during a lease is announced by this signal, which would end us.
    signal.signal(signal.SIGIO, signal.SIG_IGN)
    # Every process of a server holds its log. The others tell even if the log was moved.
    files = [log, *(folder / "global").iterdir(), *(folder / "pg_wal").glob("0*")]
    print("open" if any(has_writer(file) for file in files) else "closed")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
