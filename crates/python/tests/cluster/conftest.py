"""A real Ray cluster on this machine: a head without cores, and nodes of one core each."""

import contextlib
import os
import threading
import time

import psutil
import pytest

# Otherwise Ray reports its usage, and looks for the machine's outside address.
os.environ.update(RAY_USAGE_STATS_ENABLED="0", RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0")

import ray  # noqa: E402
from ray.cluster_utils import Cluster  # noqa: E402

NODES = 3
SMALL_STORE = {"object_store_memory": 100 << 20}
#: A node that refuses connections counts as lost after a second, and not after twenty.
QUICK_CHECKS = {"health_check_initial_delay_ms": 0, "health_check_period_ms": 200}


class Nodes:
    def __init__(self):
        head = {"num_cpus": 0, "memory": 0, "include_dashboard": False, "_system_config": QUICK_CHECKS, **SMALL_STORE}
        self.cluster = Cluster(initialize_head=True, head_node_args=head)
        ray.init(self.cluster.address, log_to_driver=False)

    def fill(self):
        while len(self.cluster.worker_nodes) < NODES:
            self.cluster.add_node(num_cpus=1, memory=1 << 30, wait=False, **SMALL_STORE)
        self.cluster.wait_for_nodes()

    def freeze_worker(self, title):
        """Waits for a worker that is amid a call with this `title`, and stops it there. It gives that and its node."""
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline:
            for node in list(self.cluster.worker_nodes):
                for worker in psutil.Process(node.all_processes["raylet"][0].process.pid).children():
                    with contextlib.suppress(psutil.NoSuchProcess):
                        if title in " ".join(worker.cmdline()):
                            worker.suspend()
                            if title in " ".join(worker.cmdline()):
                                return worker, node
                            worker.resume()
            time.sleep(0.002)
        raise TimeoutError(f"no worker has run {title}")

    @contextlib.contextmanager
    def killing(self, title):
        """Kills a worker amid such a call, and then the whole node of another. The event is set after both."""
        is_done = threading.Event()

        def kill():
            worker, _ = self.freeze_worker(title)
            worker.kill()
            worker.wait(60)
            worker, node = self.freeze_worker(title)
            self.cluster.remove_node(node, allow_graceful=False)
            with contextlib.suppress(psutil.NoSuchProcess):
                worker.kill()
            is_done.set()

        killer = threading.Thread(target=kill, daemon=True)
        killer.start()
        yield is_done
        killer.join(10)
        assert is_done.is_set() and len(self.cluster.worker_nodes) == NODES - 1


@pytest.fixture(scope="package")
def started():
    nodes = Nodes()
    yield nodes
    ray.shutdown()
    nodes.cluster.shutdown()


@pytest.fixture(autouse=True)
def nodes(started):
    started.fill()
    return started
