"""The dashboard's server: Voilà, answering only to its own names, and keeping no kernel that has no page."""

import ipaddress
import socket
from typing import Any

from jupyter_core.utils import ensure_async
from tornado.httputil import HTTPServerRequest, split_host_and_port
from tornado.routing import Matcher
from tornado.web import RequestHandler
from traitlets import List, Unicode
from traitlets.config import Config
from voila.app import Voila

EVERY_ADDRESS = ("", "0.0.0.0", "::")
# A kernel whose page is open is never culled. These times, in seconds, were set by judgement.
CULLING = {"cull_idle_timeout": 120, "cull_interval": 30, "cull_connected": False}


def is_own_name(host: str, names: list[str]) -> bool:
    """`names` are those given with --host. A number cannot be rebound by someone else, as a name can."""
    name = split_host_and_port(host.lower())[0].strip("[]")
    known = {"localhost", *(each.lower() for each in names)}
    listens_everywhere = any(each in EVERY_ADDRESS for each in names)
    if listens_everywhere:
        known.add(socket.gethostname().lower())
    try:
        return name in known or ipaddress.ip_address(name).is_loopback or listens_everywhere
    except ValueError:
        return False


class _Foreign(Matcher):
    """Matches a request under another name, or from another site's page, as a websocket's may be."""

    def __init__(self, names: list[str]) -> None:
        self.names = names

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        origin = request.headers.get("Origin")
        is_own_page = origin is None or origin.lower().partition("://")[2] == request.host.lower()
        return None if is_own_page and is_own_name(request.host, self.names) else {}


class _Refusal(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.finish("This dashboard answers only to its own pages, at a local name or one given with --host.")


class _KernelState(RequestHandler):
    """What a page asks, to know that it is still live. It is answered even while the kernel is busy."""

    async def get(self, kernel_id: str) -> None:
        kernels = self.settings["kernel_manager"]
        is_alive = kernel_id in kernels and await ensure_async(kernels.get_kernel(kernel_id).is_alive())
        connections = kernels.kernel_model(kernel_id)["connections"] if is_alive else 0
        self.set_header("Cache-Control", "no-store")
        self.finish({"alive": is_alive, "connected": connections > 0})


class Server(Voila):
    names = List(Unicode(), help="The names to answer to, besides local ones.").tag(config=True)

    def init_settings(self) -> dict[str, Any]:
        # A restarted kernel would have no panel. Whatever the user's own voila.json says comes first.
        settings = Config({"MappingKernelManager": CULLING, "KernelManager": {"autorestart": False}})
        settings.merge(self.config)
        self.update_config(settings)
        return super().init_settings()

    def init_handlers(self) -> list[Any]:
        state = (f"{self.base_url}econlife/kernels/([\\w-]+)", _KernelState)
        return [(_Foreign(self.names), _Refusal), state, *super().init_handlers()]


if __name__ == "__main__":
    Server.launch_instance()
