"""The kernel in which a notebook runs, and the watch that can end it at any moment."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any

import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager


class Kernel(AsyncKernelManager):
    """A kernel from the running interpreter, whatever kernel specs the user has installed."""

    def __init__(self, socket: str) -> None:
        only_ours = KernelSpecManager(kernel_dirs=[])
        super().__init__(kernel_name="python3", kernel_spec_manager=only_ours)
        if sys.platform != "win32":  # kernels that start side by side race for TCP ports
            self.transport, self.ip = "ipc", socket
        #: Whether :meth:`watched` ended it.
        self.stopped = False

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        await super().start_kernel(**options | quiet)

    def client(self, **options: Any) -> Any:
        client = super().client(**options)
        client.context.setsockopt(zmq.RCVHWM, 0)  # or a flood of outputs loses some
        return client

    @contextlib.contextmanager
    def watched(self, must_stop: Callable[[], bool]) -> Iterator[None]:
        """Kill the kernel, and what it has started, as soon as `must_stop` says so."""
        finished = threading.Event()

        def watch() -> None:
            while not finished.wait(0.1):
                process = getattr(self.provisioner, "process", None)
                if process and must_stop():
                    self.stopped = True
                    with contextlib.suppress(OSError):
                        if sys.platform != "win32":
                            os.killpg(process.pid, signal.SIGKILL)
                        process.kill()
                    return

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            finished.set()
