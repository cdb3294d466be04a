"""Run one notebook in a kernel of its own."""

import logging
import math
import os
import subprocess
import sys
import tempfile
import time
import warnings
import weakref
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from traitlets.config import Config

from finnet.notebook import record
from finnet.notebook.parameters import resolve
from finnet.runner import sources

with warnings.catch_warnings(action="ignore"):  # inside Jupyter, its progress bar asks for widgets
    import papermill
    from papermill.exceptions import PapermillExecutionError

_THREAD_LIMITS = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@dataclass(frozen=True)
class Run:
    """An executed notebook, whether or not it reached its end."""

    notebook: Any
    status: str
    """``"ok"``, ``"failed"`` or ``"timeout"``."""
    error: str
    seconds: float

    @property
    def record(self) -> record.Record | None:
        """The results that the notebook recorded."""
        return record.find(self.notebook)


class _Kernel(AsyncKernelManager):
    """A kernel from the running interpreter, whatever kernel specs the user has installed."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
        _KERNELS.add(self)
        self._launch = options["config"]["Launch"]
        if sys.platform != "win32":  # kernels that start side by side race for TCP ports
            self.transport, self.ip = "ipc", self._launch["socket"]

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        await super().start_kernel(**options | quiet | {"env": self._launch["env"]})


_KERNELS: weakref.WeakSet[_Kernel] = weakref.WeakSet()


def stop_kernels() -> None:
    """End the kernels that this process has running, as after Ctrl-C."""
    for kernel in list(_KERNELS):
        if process := getattr(kernel.provisioner, "process", None):
            process.kill()


def run_notebook(
    notebook: Any,
    parameters: Mapping[str, Any] | None = None,
    *,
    timeout: float | None = None,
    threads: int | None = None,
) -> Run:
    """Execute a notebook with papermill. A failing cell gives a failed run, not an exception.

    Parameters
    ----------
    notebook : str, Path or nbformat node
        A path, or the name of one of the book's notebooks.
    parameters : dict, optional
        An unknown name raises ``ValueError`` before anything runs.
    timeout : float, optional
        Seconds for the whole notebook.
    threads : int, optional
        A limit for Numba and BLAS in the kernel.
    """
    if isinstance(notebook, str | Path):
        notebook = sources.read(sources.locate(notebook))
    given = resolve(parameters or {}, sources.defaults(notebook))
    environment = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    environment |= dict.fromkeys(_THREAD_LIMITS, str(threads)) if threads else {}
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    started, status, error = time.perf_counter(), "ok", ""

    def time_left(_: object) -> int | None:
        return max(1, math.ceil(started + timeout - time.perf_counter())) if timeout else None

    # The path of a socket has at most about 100 characters, so avoid a deep temporary folder.
    short = "/tmp" if len(tempfile.gettempdir()) > 60 and os.path.isdir("/tmp") else None
    with tempfile.TemporaryDirectory(prefix="finnet-", dir=short) as scratch:
        path = Path(scratch, "run.ipynb")
        nbformat.write(notebook, path)
        try:
            papermill.execute_notebook(
                path,
                path,
                given,
                kernel_name="python3",
                language="python",
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_manager_class=_Kernel,
                config=Config(Launch={"env": environment, "socket": str(Path(scratch, "k"))}),
                timeout_func=time_left,
                shutdown_kernel="immediate",
            )
        except PapermillExecutionError as failure:
            status, error = (
                "failed",
                f"{failure.ename} in cell {failure.exec_count}: {failure.evalue}",
            )
        except CellTimeoutError:
            status, error = "timeout", f"not finished after {timeout:g} seconds"
        except DeadKernelError:
            status, error = "failed", "the kernel died; it may have run out of memory"
        executed = sources.read(path)
    executed.metadata.pop("papermill", None)  # it holds paths of this machine
    return Run(executed, status, error, time.perf_counter() - started)
