"""Sends a trajectory over the topics link, and prints its states until it ends.

    protoc -I ../../proto --python_out=. topics.proto
    simrun serve --topics --set battery.resistance_ohm=0.001
    python3 topics.py 5560 5561
"""

import sys

import zmq
from topics_pb2 import TrajectoryPlan, TrajectoryStatus  # type: ignore[import]

context = zmq.Context()
commands, reports = context.socket(zmq.PUB), context.socket(zmq.SUB)
reports.subscribe("trajectory/status")
reports.subscribe("pong")
commands.connect(f"tcp://127.0.0.1:{sys.argv[1]}")
reports.connect(f"tcp://127.0.0.1:{sys.argv[2]}")

# ZeroMQ drops what is published before both connections are complete.
while not reports.poll(50):
    commands.send_multipart([b"ping", b""])

plan = TrajectoryPlan(plan_id="ahead", points=[{"t": 3, "pose": {"position": {"x": 2}}}])
commands.send_multipart([b"trajectory", plan.SerializeToString()])
while True:
    topic, payload = reports.recv_multipart()
    if topic == b"trajectory/status":
        status = TrajectoryStatus.FromString(payload)
        print(TrajectoryStatus.State.Name(status.state))
        if status.state != TrajectoryStatus.TRACKING:
            break
