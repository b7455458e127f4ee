"""An HTTP proxy that tunnels to loopback only."""

import base64
import select
import socket
from http.server import BaseHTTPRequestHandler
from typing import Any

from rigs.receiver import LoopbackServer


class _Handler(BaseHTTPRequestHandler):
    server: "Proxy"

    def do_CONNECT(self) -> None:
        if self.headers.get("Proxy-Authorization") != self.server.authorization:
            self.send_error(407)
            return
        self.server.tunnels.append(self.path)
        port = int(self.path.rpartition(":")[2])
        with socket.create_connection(("127.0.0.1", port)) as far:
            self.send_response(200)
            self.end_headers()
            other = {far: self.connection, self.connection: far}
            while data := (end := select.select(list(other), [], [])[0][0]).recv(65536):
                other[end].sendall(data)

    def log_message(self, format: str, *arguments: Any) -> None:
        """The tunnels are kept instead."""


class Proxy(LoopbackServer):
    def __init__(self, login: str) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.authorization = "Basic " + base64.b64encode(login.encode()).decode()
        self.tunnels: list[str] = []
