"""Real servers for the tests and the benchmark. Each is gone afterwards."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from glob import glob
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory


class NotInstalled(Exception):
    pass


def postgres_programs():
    """Debian keeps them off the PATH."""
    found = shutil.which("initdb") or max(glob("/usr/lib/postgresql/*/bin/initdb"), default=None)
    if found is None:
        raise NotInstalled("Install PostgreSQL's server, and put its initdb on the PATH.")
    return Path(found).resolve().parent


@contextmanager
def postgres_server():
    """Gives a maker of empty databases. The server listens on a socket of its own, and on no port."""
    import psycopg

    # PostgreSQL refuses to run as root.
    programs, user = postgres_programs(), "nobody" if os.geteuid() == 0 else None
    with TemporaryDirectory(prefix="komacho-pg-") as folder:
        if user:
            shutil.chown(folder, user)

        def run(program, *words):
            command = [programs / program, "--pgdata", f"{folder}/data", *words]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        def url(database):
            return f"postgresql://postgres:@/{database}?host={folder}"

        def new_database():
            name = f"t{token_hex(6)}"
            with psycopg.connect(url("postgres"), autocommit=True) as connection:
                connection.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
            return url(name)

        run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-sync")
        run("pg_ctl", "start", "--wait", "--log", f"{folder}/log", "--options", f"-h '' -k {folder}")
        try:
            yield new_database
        finally:
            run("pg_ctl", "stop", "--wait", "--mode=immediate")


@contextmanager
def dask_cluster(folder, workers):
    """Gives the scheduler's address, and the workers' processes. A worker that is killed stays dead."""
    from distributed import Client

    found_at = Path(folder, "dask.json")

    def start(role, *words):
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *words, *local, "--scheduler-file", found_at]
        return subprocess.Popen(command, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", "0")]
    try:
        while not found_at.exists() and processes[0].poll() is None:
            time.sleep(0.1)
        for _ in range(workers):
            processes.append(start("worker", "--no-nanny", "--nthreads", "1", "--local-directory", folder))
        with Client(scheduler_file=found_at, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=120)
            address = client.scheduler.address
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()
        found_at.unlink(missing_ok=True)
