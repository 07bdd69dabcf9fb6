"""A stage's own Jupyter kernel, without the pauses that suit an interactive one."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty
from typing import Any

from jupyter_client.blocking import BlockingKernelClient
from jupyter_client.manager import KernelManager

from kneelab.workflow import warm


class _Client(BlockingKernelClient):
    def start_channels(self, *channels: bool, **named: bool) -> None:
        self.context.reconnect_ivl = 10  # in ms, while the kernel is not yet listening
        super().start_channels(*channels, **named)

    def wait_for_ready(self, timeout: float | None = None) -> None:
        """Once the kernel is heard. Jupyter's own waits for silence too, which takes 0.2 s."""
        with suppress(Empty):
            self.kernel_info()
            self.get_shell_msg(timeout=1)
            self.get_iopub_msg(timeout=0.2)
            return
        super().wait_for_ready(timeout)


def finish(manager: KernelManager) -> str:
    """Wait for what the notebook left to `parallel.meanwhile`. Returns its error, if it had one."""
    client = manager.client()
    client.start_channels(iopub=False, stdin=False, hb=False, control=False)
    try:
        client.execute("from kneelab import parallel; parallel.finish()")
        while manager.is_alive():
            with suppress(Empty):
                return str(client.get_shell_msg(timeout=1)["content"].get("evalue", ""))
        return "its kernel died"
    finally:
        client.stop_channels()


@contextmanager
def kernel(folder: Path, modules: Iterable[str]) -> Iterator[Any]:
    """From cold, it imports the notebook's modules while this process imports papermill."""
    manager = KernelManager(kernel_name="python3", client_factory=_Client)
    assert manager.kernel_spec
    start = [sys.executable, "-Pm", warm.__name__, "ipykernel.kernelapp:main"]
    manager.kernel_spec.argv = [*start, "-f", "{connection_file}"]
    imports = [f"--IPKernelApp.exec_lines=__import__('{name}')" for name in modules]
    manager.start_kernel(
        cwd=str(folder),
        extra_arguments=["--log-level=CRITICAL", "--HistoryManager.enabled=False", *imports],
    )
    try:
        yield manager
    finally:
        if process := getattr(manager.provisioner, "process", None):
            process.kill()
            process.wait()  # Jupyter would look only every 0.1 s.
        manager.shutdown_kernel(now=True)
