"""Pickling, forks, threads, progress and Ctrl-C."""

import multiprocessing
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import tersa

TEXT = bytes(random.Random(1).choices(b"ACGT", k=1 << 20))
PATTERNS = [TEXT[at : at + 12] for at in range(0, 400_000, 4)]
COMMAND = Path(sys.executable).with_name("tersa")


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    return tersa.build({"text": TEXT}, tmp_path_factory.mktemp("stored") / "text.tersa")


def total(index):
    return int(index.count_many(PATTERNS).sum())


def endless(index):
    """A query that takes minutes."""
    return index.count_many([TEXT[at : at + 40] for at in range(200_000)], edits=9)


def test_a_stored_index_pickles_as_its_path_and_another_as_its_bytes(index):
    assert len(pickle.dumps(index)) < 300 and total(pickle.loads(pickle.dumps(index))) == total(index)
    tokens = pickle.loads(pickle.dumps(tersa.TokenIndex.from_documents([[1, 2, 1]])))
    assert isinstance(tokens, tersa.TokenIndex) and tokens.count([1]) == 2


def test_a_relative_path_holds_after_a_change_of_folder():
    index = tersa.build({"a": "banana"}, "out.tersa")
    os.chdir("..")
    assert pickle.loads(pickle.dumps(index)).count("a") == 3


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_query_after_their_parent_has(index, method):
    expected = total(index)
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(total, [index] * 2).get(60) == [expected] * 2


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_amid_the_queries_of_another_thread_can_query_and_build(index):
    expected, is_over = total(index), threading.Event()

    def query():
        while not is_over.is_set():
            total(index)

    def child():
        assert total(index) == expected and tersa.build({"a": TEXT[:100_000]}).count(TEXT[:30]) == 1

    with ThreadPoolExecutor() as threads:
        busy = threads.submit(query)
        try:
            for _ in range(5):
                process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
                process.start()
                process.join(60)
                assert process.exitcode == 0
        finally:
            is_over.set()
        busy.result()


def test_threads_share_an_index_whatever_the_pool(index):
    expected = total(index)
    for count in [1, 3, None]:
        tersa.set_threads(count)
        with ThreadPoolExecutor(3) as threads:
            assert list(threads.map(total, [index] * 3)) == [expected] * 3


@pytest.mark.timeout(60)
def test_ctrl_c_ends_a_long_query_during_which_other_threads_run(index):
    """The signal comes from a thread that needs the GIL, after the query has begun."""
    # A process that was started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt), tersa.reporting(lambda _: timer.ident or timer.start()):
        endless(index)
    assert index.count(TEXT[:30]) == 1


def test_a_build_reports_its_phases_and_ends_with_its_reporter():
    phases = []

    def report(progress):
        phases.append(progress.phase)
        if progress.share:
            assert 0 < progress.share <= 1
            raise InterruptedError

    with pytest.raises(InterruptedError):
        tersa.build({"a": TEXT * 40}, "out.tersa", progress=report)
    assert len(set(phases)) > 1 and not os.path.exists("out.tersa")


def test_the_package_installs_the_command(index):
    for command in [[COMMAND], [sys.executable, "-m", "tersa"]]:
        counted = subprocess.run([*command, "count", index.path, "GATTACA"], capture_output=True, text=True)
        assert (counted.returncode, counted.stdout.split()[0]) == (0, str(TEXT.count(b"GATTACA")))
    refused = subprocess.run([COMMAND, "count", "absent.tersa", "a"], capture_output=True, text=True)
    assert refused.returncode == 2 and "absent.tersa" in refused.stderr
    assert subprocess.check_output([COMMAND, "--version"], text=True).split() == ["tersa", tersa.__version__]


def test_the_command_ends_quietly_when_its_reader_does(index):
    with subprocess.Popen([COMMAND, "locate", index.path, "A"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stdout.readline().startswith(b"text")
        run.stdout.close()
        assert run.stderr.read() == b""
