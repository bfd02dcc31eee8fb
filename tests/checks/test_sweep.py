import json
import os
import signal
import subprocess
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import psutil
import pytest
from distributed import Client, LocalCluster
from support import ROOT, python, run_python

from sage_kmn import sweep
from sage_kmn.checks.sweeps.journal import Journal
from sage_kmn.cli import main

# Sage needs minutes for A_2^(2) at level 12, and no time for A_1^(1).
SLOW, QUICK, LEVEL = "A_2^(2)", "A_1^(1)", 12


def workers(name, root=None):
    found = []
    for child in psutil.Process(root).children(recursive=True):
        try:
            command = " ".join(child.cmdline())
        except psutil.Error:
            continue
        if "sage_kmn.checks.sweeps.worker" in command and name in command:
            found.append(child)
    return found


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def statuses(reports):
    return [(report._record["type"], report.status) for report in reports]


def test_failures_lose_no_other_result():
    reports = sweep([SLOW, "C1~", QUICK, "D30~"], [LEVEL], timeout=3)
    assert dict(statuses(reports)) == {
        SLOW: "timeout",
        QUICK: "ok",
        "C1~": "refused",
        "D_30^(1)": "refused",
    }
    assert (reports.ok, reports.pairs) == (False, 13**2)
    assert all(word in str(reports) for word in ("time limit", "too small", "too large", "1 of 4"))


def test_results_come_as_they_finish_and_a_killed_case_is_reported():
    with ThreadPoolExecutor(2) as executor:
        reports = iter(sweep([SLOW, QUICK], [LEVEL], executor))
        assert statuses([next(reports)]) == [(QUICK, "ok")]
        wait_for(lambda: workers(SLOW))[0].kill()
        assert statuses(reports) == [(SLOW, "killed")]


def test_an_error_in_a_case_is_reported():
    (report,) = sweep(["A", 1, 1], 10**7, limit=None)
    assert report.status == "error" and "memory" in report.message


def test_an_interrupted_sweep_stops_and_goes_on():
    reports = sweep([QUICK, SLOW], [LEVEL], timeout=4)
    with pytest.raises(KeyboardInterrupt):
        for _ in reports:
            raise KeyboardInterrupt
    assert not workers(SLOW)
    assert statuses(reports) == [(QUICK, "ok"), (SLOW, "timeout")]


def test_a_broken_pool_loses_no_result():
    with ProcessPoolExecutor(1) as executor, pytest.warns(RuntimeWarning, match="local cores"):
        victim = executor.submit(os.getpid).result()
        reports = sweep([QUICK], [1, 2], executor)
        os.kill(victim, signal.SIGKILL)
        assert sorted(report.pairs for report in reports) == [4, 9]


def test_on_a_dask_cluster():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        for executor, level in ((client.get_executor(), 1), (client, 2)):
            reports = sweep([QUICK, "B3~"], [level], executor)
            assert reports.ok and reports.pairs == {1: 2**2 + 7**2, 2: 3**2 + 27**2}[level]
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert sum(done.values()) == 4
        leave_early(client)
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)  # that of a cluster given up
            for _ in (reports := sweep([QUICK, "B3~", "C2~", "A2~"], [1], client)):
                break
            assert reports.ok


def leave_early(executor):
    for report in sweep([QUICK, SLOW], [LEVEL], executor):
        assert report.ok
        (worker,) = wait_for(lambda: workers(SLOW))
        break
    assert not psutil.wait_procs([worker], timeout=10)[1]


def test_leaving_a_sweep_stops_the_case_on_a_process_pool():
    with ProcessPoolExecutor(2) as executor:
        leave_early(executor)


def lines_of(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def test_the_command_resumes_after_a_cut_off_line(tmp_path):
    file = tmp_path / "results.jsonl"
    command = ["sweep", "a1~", "--levels", "1-2", "-o", str(file)]
    assert main(command) == 0
    first, second = file.read_text().splitlines(keepends=True)
    file.write_text(first + second[:30])
    assert main(command) == 0
    assert file.read_text().startswith(first)
    assert sorted((r["format"], r["level"], r["pairs"]) for r in lines_of(file)) == [
        (1, 1, 4),
        (1, 2, 9),
    ]
    finished = file.read_text()
    assert main(command) == 0 and file.read_text() == finished


def test_retry_runs_only_what_did_not_finish(tmp_path):
    file = tmp_path / "results.jsonl"
    file.write_text('{"format": 1, "type": "A_1^(1)", "level": 1, "status": "killed"}\n')
    command = ["sweep", "A1~", "--levels", "1", "-o", str(file)]
    assert main(command) == 1
    assert main([*command, "--retry"]) == main([*command, "--retry"]) == main(command) == 0
    assert [record["status"] for record in lines_of(file)] == ["killed", "ok"]


def test_ctrl_c_at_the_command_line(tmp_path):
    file = tmp_path / "results.jsonl"
    command = ["-m", "sage_kmn", "sweep", QUICK, SLOW, "--levels", str(LEVEL), "-o", str(file)]
    process = python(
        *command,
        stderr=subprocess.PIPE,
        # A shell that starts its jobs in the background has them ignore the signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    wait_for(lambda: file.exists() and file.read_text())
    (worker,) = wait_for(lambda: workers(SLOW, process.pid))
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=60)[1] == "sage_kmn: interrupted\n"
    assert process.returncode == 130 and not worker.is_running()
    assert [(record["type"], record["status"]) for record in lines_of(file)] == [(QUICK, "ok")]


def test_without_a_file_the_lines_are_printed():
    status, out, _ = run_python("-m", "sage_kmn", "sweep", "A1~", "--levels", "3")
    assert (status, json.loads(out)["pairs"]) == (0, 16)


LINE = b'{"format": 1, "type": "A_1^(1)", "level": 1, "status": "ok"}'
CASE = {"type": QUICK, "level": 1}
OTHER = {**CASE, "level": 2, "status": "ok"}
TEXT = LINE.decode()


@pytest.mark.parametrize(
    "content",
    [
        LINE,
        LINE + b"\r\n\r\n",
        LINE + b"\r",
        b"\xef\xbb\xbf" + LINE + b"\n",
        LINE + b"\n{",
        LINE + b"\r" + LINE[:-1],
        LINE + b"\n\0\0\0",
        LINE + LINE,
        *((TEXT + "\r\n").encode(name) for name in ("utf-16", "utf-16-be", "utf-32")),
        (TEXT + "\n" + TEXT).encode("utf-16")[:-7],
        json.dumps(json.loads(LINE), indent=2, sort_keys=True).encode(),
        b'{"Format": 1.0, "type": "a1~", "level": "1", "status": " OK", "message": null}',
    ],
)
def test_files_as_editors_and_crashes_leave_them(tmp_path, content):
    file = tmp_path / "results.jsonl"
    file.write_bytes(content)
    with Journal(str(file)) as journal:
        journal.report(OTHER, is_new=True)
    with Journal(str(file)) as journal:
        assert [journal.known(case, retry=True)["level"] for case in (CASE, OTHER)] == [1, 2]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"my notes", "line 1"),
        (LINE[:20] + b"\n" + LINE, "line 1"),
        (LINE[:20] + b"\r" + LINE, "line 1"),
        (LINE[:20] + LINE, "line 1"),
        (LINE + b"\n[1]\n{", "line 2"),
        (LINE + b"\r" + LINE[:-1] + b",}", 'line 2.*"status"'),
        (LINE + b"\n" + LINE.replace(b"ok", b"\xe9"), "line 2.*UTF-8"),
        (LINE.replace(b": 1,", b": 2,", 1), "format 2"),
        (LINE.replace(b"ok", b"fine"), 'line 1.*"status"'),
        (LINE.replace(b"A_1", b"X_1"), 'line 1.*"type"'),
        (LINE[:-1] + b', "widths": [2]}', 'line 1.*"widths"'),
        (LINE[:-1] + b', "pairs": null}', 'line 1.*"pairs"'),
        (LINE[:-1] + b', "mismatches": [3]}', 'line 1.*"mismatches"'),
        ((ROOT / "tests/data/text-for-a-number.jsonl").read_bytes(), 'line 1.*"seconds"'),
    ],
)
def test_other_files_are_refused_and_left_alone(tmp_path, content, cause):
    file = tmp_path / "results.jsonl"
    file.write_bytes(content)
    with pytest.raises(ValueError, match=cause), Journal(str(file)):
        pass
    assert file.read_bytes() == content


@pytest.mark.parametrize("name", ["cr-line-ends", "null-seconds", "status-in-capitals"])
def test_edited_files_give_the_clean_result(tmp_path, capsys, name):
    file, content = tmp_path / "results.jsonl", (ROOT / f"tests/data/{name}.jsonl").read_bytes()
    file.write_bytes(content)
    assert main(["sweep", "A1~", "--levels", "1", "-o", str(file)]) == 0
    assert "1 of 1 cases agree with Sage; 4 pairs" in capsys.readouterr().out
    assert file.read_bytes() == content


def test_a_refusal_gives_way_to_its_advice(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("sage_kmn.checks.budget.sage_seconds", lambda _: 2)
    file = tmp_path / "results.jsonl"
    command = ["sweep", "A2~", "--levels", "1", "--rows", "2", "-o", str(file)]
    assert main([*command, "--limit", "1"]) == main([*command, "--limit", "1"]) == 1
    assert "--no-limit" in capsys.readouterr().out
    assert main([*command, "--no-limit"]) == 0
    assert [(r["status"], r["rows"]) for r in lines_of(file)] == [("refused", [2]), ("ok", [2])]


def test_one_writer_at_a_time(tmp_path):
    path = str(tmp_path / "results.jsonl")
    with Journal(path), pytest.raises(ValueError, match="another sweep"), Journal(path):
        pass


@pytest.mark.parametrize("change", ["rename", "delete", "empty", "break"])
def test_no_result_is_lost_when_the_file_changes(tmp_path, capsys, change):
    file, second = (
        tmp_path / "results.jsonl",
        {**OTHER, "level": 9, "widths": [9], "type": "A_1^(1)"},
    )
    with Journal(str(file)) as journal:
        journal.report(OTHER, is_new=True)
        (tmp_path / "new").write_text("mine" if change == "break" else file.read_text())
        if change in ("rename", "break"):
            (tmp_path / "new").replace(file)
        else:
            file.unlink() if change == "delete" else file.write_text("")
        if change == "break":
            with pytest.raises(OSError, match=r"not all in .*results\.jsonl"):
                journal.report(second, is_new=True)
            assert len(capsys.readouterr().err.splitlines()) == 2 and file.read_text() == "mine"
            return
        journal.report(second, is_new=True)
        journal.confirm()
    assert [record["level"] for record in lines_of(file)] == [OTHER["level"], 9]


@pytest.mark.parametrize("cut", range(1, 14))
def test_a_cut_line_before_nul_bytes_is_removed(tmp_path, cut):
    file = tmp_path / "results.jsonl"
    file.write_bytes(b'{"format": 1, "type"'[:cut] + bytes(40))
    with Journal(str(file)) as journal:
        journal.report(OTHER, is_new=True)
    assert len(lines_of(file)) == 1
