"""`make lowest` runs this on the lowest versions allowed: once through each library, with no test tools."""

import os
import re
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import distributed  # noqa: F401
import psycopg  # noqa: F401

KOMACHO = [sys.executable, "-m", "komacho"]


def run(line):
    return subprocess.run([*KOMACHO, *line.split()], check=True, stdout=subprocess.PIPE).stdout


os.mkdir(sys.argv[1])
os.chdir(sys.argv[1])
run("demo .")
assert b"<str>" not in run("search --help") and b"<bool>" not in run("--help")
for suffix in "xml", "xlsx":
    run(f"render INV-000001 --out invoice.{suffix}")
with subprocess.Popen([*KOMACHO, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True) as server:
    try:
        address = re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0]
        for page in "", "month?contract=K1&month=2024-07", "api/status", "api/openapi.json":
            build_opener(ProxyHandler({})).open(address + page, timeout=60).read()
    finally:
        server.terminate()
print("The lowest versions work.")
