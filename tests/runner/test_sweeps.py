import signal
import subprocess
import sys
import time

import nbformat
import pandas as pd
import pytest
from click.testing import CliRunner
from distributed import Client
from jupyter_core.utils import ensure_event_loop

import finnet as fn
from finnet.cli import main

FINNET = [sys.executable, "-c", "from finnet.cli import main; main()"]


@pytest.fixture
def notebook(make_notebook, tmp_path):
    """Logs each start. Size 0 fails; size 7 waits for as long as the file `hold` exists."""
    path = tmp_path / "mine.ipynb"
    cell = f"""
import os, pathlib, time
with open({str(tmp_path / "log")!r}, "a") as log:
    log.write(f"{{size}} {{os.getppid()}}\\n")
while size == 7 and pathlib.Path({str(tmp_path / "hold")!r}).exists():
    time.sleep(0.1)
page.note(inverse=1 / size, threads=os.environ["NUMBA_NUM_THREADS"], rate=rate)
"""
    nbformat.write(make_notebook(cell), path)
    return path


def starts(folder):
    log = folder / "log"
    return (
        [tuple(map(int, line.split())) for line in log.read_text().splitlines()]
        if log.exists()
        else []
    )


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_failures_do_not_stop_the_rest_and_only_they_are_repeated(notebook, tmp_path):
    out, hold = tmp_path / "out", tmp_path / "hold"
    command = [
        "sweep",
        str(notebook),
        "--grid",
        "size=0,2,7",
        "names=[a,b]",
        "--set",
        "rate=1e-6",
        "--out",
        str(out),
    ]
    hold.touch()
    assert CliRunner().invoke(main, [*command, "--timeout", "25"]).exit_code == 1
    table = pd.read_csv(out / "results.csv")
    assert table["status"].tolist() == ["failed", "ok", "timeout"]
    assert "ZeroDivisionError" in table["error"][0]
    assert table.loc[1, ["names", "inverse", "threads", "result_rate"]].tolist() == [
        "['a', 'b']",
        0.5,
        1,
        1e-6,
    ]
    assert all((out / name).exists() for name in table["notebook"])

    hold.unlink()
    CliRunner().invoke(main, command)
    assert sorted(size for size, _ in starts(tmp_path)) == [0, 0, 2, 7, 7]
    assert pd.read_csv(out / "results.csv")["status"].tolist() == ["failed", "ok", "ok"]


def test_a_changed_notebook_is_run_anew_and_workers_change_nothing(notebook, tmp_path):
    ensure_event_loop()  # as after any earlier run in this process: workers must not inherit it
    first = fn.sweep(notebook, {"size": [2, 4]}, tmp_path / "one", jobs=1)
    pd.testing.assert_frame_equal(
        first, fn.sweep(notebook, {"size": [2, 4]}, tmp_path / "two", jobs=2)
    )
    notebook.write_text(notebook.read_text().replace("1 / size", "3 / size"))
    assert fn.sweep(notebook, {"size": [2]}, tmp_path / "one")["inverse"].tolist() == [1.5]
    assert (tmp_path / "one" / first["notebook"][0]).exists()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_sweep_resumes(notebook, tmp_path, how):
    out = tmp_path / "out"
    (tmp_path / "hold").touch()
    command = [*FINNET, "sweep", notebook, "--grid", "size=2,7", "--out", out, "--jobs", "2"]

    def allow_ctrl_c():  # a test runner in the background passes on that it ignores Ctrl-C
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=allow_ctrl_c
    ) as run:
        try:
            wait_for(lambda: list(out.glob("runs/*.json")) and len(starts(tmp_path)) == 2)
            run.send_signal(how)
            assert "Traceback" not in run.communicate(timeout=60)[1]
        finally:
            run.kill()
            (tmp_path / "hold").unlink()
    assert run.returncode != 0
    assert fn.sweep(notebook, {"size": [2, 7]}, out)["status"].tolist() == ["ok", "ok"]
    assert sorted(size for size, _ in starts(tmp_path)) == [2, 7, 7]


def test_a_real_cluster_survives_the_loss_of_a_worker(notebook, tmp_path):
    def start(*arguments):
        folder = tmp_path / f"process{len(processes)}"
        folder.mkdir()
        processes.append(subprocess.Popen(arguments, cwd=folder, stderr=subprocess.DEVNULL))
        return processes[-1]

    processes, address_file = [], tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", address_file]
    (tmp_path / "hold").touch()
    try:
        start(sys.executable, "-m", "dask", "scheduler", "--port", "0", *local)
        wait_for(address_file.exists)
        for _ in range(2):
            start(sys.executable, "-m", "dask", "worker", "--nthreads", "1", "--no-nanny", *local)
        with Client(scheduler_file=str(address_file), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        sweep = start(
            *FINNET,
            "sweep",
            notebook,
            "--grid",
            "size=7,2",
            "--out",
            tmp_path / "out",
            "--scheduler",
            address,
        )
        wait_for(lambda: 7 in dict(starts(tmp_path)))
        next(worker for worker in processes if worker.pid == dict(starts(tmp_path))[7]).kill()
        (tmp_path / "hold").unlink()
        assert sweep.wait(timeout=120) == 0
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert pd.read_csv(tmp_path / "out" / "results.csv")["inverse"].tolist() == pytest.approx(
        [1 / 7, 0.5]
    )
    assert [size for size, _ in starts(tmp_path)].count(7) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--grid", "sise=1,2"], "the valid names are 'size', 'rate', 'names'"),
        (["--grid", "size=1,x"], "must be a whole number"),
        (["--grid", "size="], "needs a list of values"),
        (["--grid", "size"], "NAME=V1,V2"),
        (["--grid", "size=1", "--set", "size=2"], "both in the grid and fixed"),
        (["--grid", "size=1", "--jobs", "2", "--scheduler", "tcp://127.0.0.1:1"], "not both"),
    ],
)
def test_a_bad_command_is_refused_before_anything_is_written(
    notebook, tmp_path, arguments, message
):
    result = CliRunner().invoke(
        main, ["sweep", str(notebook), *arguments, "--out", str(tmp_path / "out")]
    )
    assert result.exit_code != 0
    assert message in result.output
    assert not (tmp_path / "out").exists()


def test_a_file_that_the_sweep_did_not_write_is_kept(notebook, tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(ValueError, match="did not write"):
        fn.sweep(notebook, {"size": [1]}, tmp_path)
    assert (tmp_path / "results.csv").read_text() == "mine"
