"""Drives two metres over the rover link, and prints the distance that is left as it goes.

    protoc -I ../../proto --python_out=. rover.proto
    simrun serve --rover --set battery.resistance_ohm=0.001
    python3 rover.py 5000
"""

import socket
import sys

from rover_pb2 import PBEnvelope  # type: ignore[import]

link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
link.connect(("127.0.0.1", int(sys.argv[1])))
link.send(PBEnvelope(drive_motor={"distance_to_go": 2}).SerializeToString())
while True:
    report = PBEnvelope.FromString(link.recv(2048))
    if report.HasField("drive_progress"):
        print(report.drive_progress.distance_left)
        if report.drive_progress.distance_left == 0:
            break
