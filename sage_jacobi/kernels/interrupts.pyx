"""Make Ctrl-C safe while the engine runs."""

from cysignals.signals cimport sig_check, sig_occurred

import threading
from contextlib import contextmanager

cdef extern from *:
    int jumps_blocked "cysigs.block_sigint"
    int interrupt_received "cysigs.interrupt_received"


cdef int check_interrupt() except -1 nogil:
    """Like ``sig_check``, but only the main thread takes the interrupt.

    PARI keeps a copy of a pending signal for each thread. If a worker took the interrupt, the main
    thread's copy would stay, and stop the user's next computation.
    """
    if interrupt_received:
        with gil:
            if threading.current_thread() is threading.main_thread():
                sig_check()
    return 0


@contextmanager
def orderly_interrupts():
    """Raise an interrupt at the next check, instead of jumping out of a library call.

    A jump out of FLINT can land in the middle of ``malloc``, and the process then hangs. The calls
    of the engine are short, so waiting for their end costs little.
    """
    global jumps_blocked
    cdef int before = jumps_blocked
    # This drops the exception of the last interrupt. Otherwise cysignals does so while it raises
    # the next, and freeing the PARI objects in its traceback at that moment repeats the signal.
    sig_occurred()
    jumps_blocked = before + 1
    try:
        yield
    finally:
        jumps_blocked = before  # not a decrement: an error in PARI resets the counter
    check_interrupt()
