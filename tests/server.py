"""A web server on the loopback interface that answers as a test tells it to."""

import io
import tarfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread


def tar_gz(files, top="repository-r1"):
    """An archive such as GitHub makes, from {path: text}."""
    with tarfile.open(fileobj=(archive := io.BytesIO()), mode="w:gz") as tar:
        for path, text in files.items():
            member = tarfile.TarInfo(f"{top}/{path}")
            member.size = len(text.encode())
            tar.addfile(member, io.BytesIO(text.encode()))
    return archive.getvalue()


class Server(ThreadingHTTPServer):
    """`answers[path]` lists the answers in turn, and the last is repeated.

    An answer is bytes, which are sent with no length, or (status, headers), or a function.
    """

    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.answers, self.requests = {}, []
        self.logins = []  # the Authorization header of each request
        self.url = f"http://127.0.0.1:{self.server_port}"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.logins.append(self.headers.get("Authorization"))
        answers = self.server.answers.get(self.path, [(404, {})])
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if callable(answer):
            return answer(self)
        status, headers = (200, {}) if isinstance(answer, bytes) else answer
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        return self.wfile.write(answer if isinstance(answer, bytes) else b"")

    def log_message(self, *arguments):
        pass


@contextmanager
def serving():
    with Server() as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()
