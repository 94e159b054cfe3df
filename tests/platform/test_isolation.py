import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing, suppress

import psutil
import pytest

from tests.helpers import ROOT, with_startup_code
from tubescf import AnalysisError, isolation
from tubescf.isolation import Child

# Stands for Windows, where NumPy cannot load while another thread reads stdin.
ONLY_THE_MAIN_THREAD_MAY_READ = """
import os, pickle, threading
def load(file, load=pickle.load):
    if threading.current_thread() is not threading.main_thread():
        os._exit(7)
    return load(file)
pickle.load = load
"""
PARENT = """
from tubescf.isolation import Child
Child().call(100, exec, "import os, time; open({path!r}, 'w').write(str(os.getpid())); time.sleep(100)")
"""


def test_nothing_reads_stdin_while_a_child_loads_numpy(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", with_startup_code(tmp_path, ONLY_THE_MAIN_THREAD_MAY_READ)["PYTHONPATH"])
    with closing(Child()) as child:
        assert child.call(60, eval, "int(__import__('numpy').arange(4).sum())") == 6


def test_a_child_has_accelerate_on_one_thread(monkeypatch):
    monkeypatch.delenv("VECLIB_MAXIMUM_THREADS", raising=False)
    with closing(Child()) as child:
        assert child.call(60, os.getenv, "VECLIB_MAXIMUM_THREADS") == "1"


def test_a_busy_child_ends_when_its_parent_is_killed(tmp_path):
    path = tmp_path / "id"
    with subprocess.Popen([sys.executable, "-c", PARENT.format(path=str(path))], cwd=ROOT) as parent:
        while not (path.exists() and path.read_text()):
            assert parent.poll() is None
            time.sleep(0.02)
        child = psutil.Process(int(path.read_text()))
        parent.kill()
        deadline = time.monotonic() + 60
        with suppress(psutil.NoSuchProcess):
            while child.is_running() and child.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.02)


def test_a_child_that_holds_much_memory_is_replaced(monkeypatch):
    with closing(Child()) as child:
        assert child.call(60, os.getpid) == child.call(60, os.getpid)
        monkeypatch.setattr(isolation, "_MOST_KEPT", 1)
        assert child.call(60, os.getpid) != child.call(60, os.getpid)


def test_a_request_that_the_child_cannot_load_names_the_cause():
    class NeedsAMissingModule:
        def __reduce__(self):
            return __import__, ("no_such_module",)

    with closing(Child()) as child, pytest.raises(AnalysisError, match="no_such_module"):
        child.call(60, str, NeedsAMissingModule())


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_the_call_after_an_interrupted_one_gets_its_own_reply():
    before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        with closing(Child()) as child:
            with pytest.raises(KeyboardInterrupt):
                threading.Timer(0.3, signal.pthread_kill, (threading.get_ident(), signal.SIGUSR1)).start()
                child.call(60, time.sleep, 20)
            assert child.call(60, abs, -2) == 2
    finally:
        signal.signal(signal.SIGUSR1, before)


def test_on_windows_a_child_gets_no_ctrl_c_and_no_window(monkeypatch):
    """The flags' values are those of Microsoft's "Process Creation Flags"."""
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "CREATE_NO_WINDOW", 0x8000000, raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert isolation._away_from_the_terminal() == {"creationflags": 0x8000200}
