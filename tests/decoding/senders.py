"""Small real servers on loopback, one for each live protocol."""

import base64
import io
import socket
import socketserver
import struct
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import cycle

import av

from tests.decoding.forms import RATE

HOST = "127.0.0.1"
_DATAGRAM = 7 * 188


def free_udp_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind((HOST, 0))
        return probe.getsockname()[1]


@contextmanager
def running(work):
    """Call `work(done)` on a thread, and set `done` at the end."""
    done = threading.Event()
    thread = threading.Thread(target=work, args=(done,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join(10)


def send_in_a_loop(stream, seconds, send, done):
    """A transport stream of that length, over and over, in real time."""
    datagrams = [stream[at : at + _DATAGRAM] for at in range(0, len(stream), _DATAGRAM)]
    for datagram in cycle(datagrams):
        send(datagram)
        if done.wait(seconds / len(datagrams)):
            return


@contextmanager
def serving(server):
    server.daemon_threads = True
    with server, running(lambda _: server.serve_forever(0.02)):
        try:
            yield f"{HOST}:{server.server_address[1]}"
        finally:
            server.shutdown()


def web_server(respond):
    """`respond(path)` gives the body, or None for a missing page."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = respond(self.path.partition("?")[0])
            self.send_response(404 if body is None else 200)
            self.send_header("Content-Length", str(len(body or b"")))
            self.end_headers()
            with suppress(ConnectionError):
                self.wfile.write(body or b"")

        def log_message(self, *_):
            pass

    return serving(ThreadingHTTPServer((HOST, 0), Handler))


def playlist(segments, first=0, is_over=False):
    lines = ["#EXTM3U", "#EXT-X-TARGETDURATION:1", f"#EXT-X-MEDIA-SEQUENCE:{first}"]
    lines += [f"#EXTINF:1,\n{segment}" for segment in segments]
    return "\n".join([*lines, "#EXT-X-ENDLIST" if is_over else "", ""]).encode()


def camera(clips, login):
    """An RTSP server that plays the next H.264 clip to each client that knows the login, then hangs up."""
    remaining = iter(clips)
    description = "v=0\r\ns=camera\r\nm=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:video\r\n"
    authorization = f"Authorization: Basic {base64.b64encode(login.encode()).decode()}"

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            while request := list(iter(lambda: self.rfile.readline().decode().strip(), "")):
                method = request[0].split()[0]
                if authorization not in request:
                    self.reply(request, "401 Unauthorized", 'WWW-Authenticate: Basic realm="camera"')
                elif method == "DESCRIBE":
                    self.reply(request, "200 OK", f"Content-Length: {len(description)}", description)
                elif method == "SETUP":
                    self.reply(request, "200 OK", "Transport: RTP/AVP/TCP;unicast;interleaved=0-1")
                else:
                    self.reply(request, "200 OK", "Session: 1")
                    if method == "PLAY":
                        self.wfile.write(b"".join(_rtp_packets(next(remaining, None))))
                        return

        def reply(self, request, status, header, body=""):
            sequence = next(line for line in request if line.startswith("CSeq"))
            self.wfile.write(f"RTSP/1.0 {status}\r\n{sequence}\r\n{header}\r\n\r\n{body}".encode())

    return serving(socketserver.ThreadingTCPServer((HOST, 0), Handler))


def _rtp_packets(clip):
    if clip is None:
        return
    sequence = 0
    with av.open(io.BytesIO(clip)) as container:
        for number, packet in enumerate(container.demux()):
            units = [unit.rstrip(b"\0") for unit in bytes(packet).split(b"\0\0\1")[1:]] if packet.size else []
            for unit in units:
                sequence += 1
                kind = 96 | (0x80 if unit is units[-1] else 0)
                header = struct.pack("!BBHII", 0x80, kind, sequence, 5000 + number * 90000 // RATE, 1)
                yield struct.pack("!cBH", b"$", 0, len(header + unit)) + header + unit
