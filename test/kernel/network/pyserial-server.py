"""pyserial's RFC 2217 server on its loop:// port, for one client. Prints its TCP port, then each new state."""
import json
import select
import socket
from types import SimpleNamespace

import serial
import serial.rfc2217

SHOWN = "baudrate bytesize parity stopbits xonxoff rtscts dtr rts break_condition".split()

line = serial.serial_for_url("loop://", baudrate=9600, timeout=0)
listener = socket.create_server(("127.0.0.1", 0))
print(listener.getsockname()[1], flush=True)
client, _ = listener.accept()
client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
manager = serial.rfc2217.PortManager(line, SimpleNamespace(write=client.sendall))

shown = None
while True:
    if select.select([client], [], [], 0.01)[0]:
        received = client.recv(1024)
        if not received:
            break
        line.write(b"".join(manager.filter(received)))
    client.sendall(b"".join(manager.escape(line.read(line.in_waiting))))
    manager.check_modem_lines()
    state = {name: getattr(line, name) for name in SHOWN}
    if state != shown:
        print(json.dumps(state), flush=True)
        shown = state
