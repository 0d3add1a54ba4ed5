"""python cluster.py WORKSPACE: the shares of processor time in a full backfill on a scheduler with two workers."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from distributed import Client

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def dask(*arguments: object) -> psutil.Popen:
    return psutil.Popen([sys.executable, "-m", "dask", *map(str, arguments), *LOCAL], stderr=subprocess.DEVNULL)


def spent(*processes: psutil.Popen) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def measure(workspace: str, card: Path) -> None:
    scheduler = dask("scheduler", "--port", 0, "--scheduler-file", card)
    workers = [dask("worker", "--scheduler-file", card, "--nthreads", 1, "--no-nanny") for _ in range(2)]
    try:
        with Client(scheduler_file=str(card)) as client:
            client.wait_for_workers(2)
        address, before = json.loads(card.read_text())["address"], (spent(scheduler), spent(*workers))
        command = [sys.executable, "-m", "fundperf_pipeline", "backfill", "-w", workspace, "--cluster", address]
        began = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
        if status:
            sys.exit("The backfill failed.")
        seconds = {
            "Coordinator": usage.ru_utime + usage.ru_stime,
            "Scheduler": spent(scheduler) - before[0],
            "Workers": spent(*workers) - before[1],
        }
        print(f"{time.perf_counter() - began:.0f} seconds\n")
        print("| Process | Processor seconds | Share |\n| --- | ---: | ---: |")
        for name, own in seconds.items():
            print(f"| {name} | {own:.1f} | {own / sum(seconds.values()):.0%} |")
    finally:
        for process in (*workers, scheduler):
            process.kill()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        measure(sys.argv[1], Path(folder, "scheduler.json"))
