"""Times python-can's send_periodic on a bus that only reads the clock. Arguments: PERIOD_NS TICKS CPU PRIORITY

It has no grid, so its first frame is taken to be on time. Versions that drift are therefore very late.
"""
import os
import sys
import threading
import time

import can

period_ns, ticks, cpu, priority = map(int, sys.argv[1:])
entries = []
full = threading.Event()


class Probe(can.BusABC):
    def __init__(self):
        super().__init__(channel=None)

    def send(self, msg, timeout=None):
        entries.append(time.monotonic_ns())
        if len(entries) == ticks:
            full.set()

    def _recv_internal(self, timeout):
        return None, False


os.sched_setaffinity(0, {cpu})
if priority:
    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(priority))
with Probe() as bus:
    cpu_ns = time.process_time_ns()
    task = bus.send_periodic(can.Message(), period_ns / 1e9)
    full.wait()
    task.stop()
    print(entries[0], time.process_time_ns() - cpu_ns, *entries[:ticks], sep="\n")
