"""A CanTSyn master on python-can, whose clock runs 200 ppm fast. It sends until it is killed, for five minutes at most."""
import struct
import sys
import time

import can

START = time.monotonic_ns()


def now():
    return 5_000_000_000 + (time.monotonic_ns() - START) * 1_000_200 // 1_000_000


def send(bus, kind, counter, overflow, value):
    data = struct.pack(">BBBBI", kind, 0, counter % 16, overflow, value)
    bus.send(can.Message(arbitration_id=0x0F0, is_extended_id=False, data=data))


with can.Bus(interface="slcan", channel=sys.argv[1], bitrate=500000, sleep_after_open=0) as bus:
    for count in range(1, 3000):
        seconds = now() // 10**9
        send(bus, 0x10, count, 0, seconds)
        rest = now() - seconds * 10**9
        send(bus, 0x18, count, rest // 10**9, rest % 10**9)
        print("sent", count, flush=True)
        time.sleep(0.1)
