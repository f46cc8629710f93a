"""python -m scripts.check_readmes POPDASH: run each README's commands in order, as a new user would.

POPDASH is an installed program. It starts with no data, and its only network is a local server that has the
pinned copies and refuses everything else.
"""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import httpx

from tests.standin import StandIn

ROOT = Path(__file__).parents[1]
COPIES = ROOT.parent / "shared" / "services" / "copies"


def commands(readme: Path) -> list[list[str]]:
    blocks = re.findall(r"^```sh\n(.*?)^```", readme.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    lines = [shlex.split(line, comments=True) for block in blocks for line in block.splitlines()]
    assert lines and all(words[0] == "popdash" for words in lines), f"{readme.name}: {lines}"
    return [words[1:] for words in lines]


def check_dashboard(popdash: str, folder: str, env: dict[str, str]) -> None:
    command = [popdash, "--no-browser", "--port", "0"]
    with subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = re.findall(r"http://\S+", server.stdout.readline())[0]
            with httpx.Client(base_url=address, timeout=300, trust_env=False) as site:
                assert site.get("/health").json()["areas"] > 5000, "the dashboard did not open on Brazil"
        finally:
            server.terminate()


def check_readme(popdash: str, readme: Path, mirror: str, language: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        env = {
            name: value for name, value in os.environ.items() if not name.startswith(("POPDASH", "PYTHON"))
        }
        env |= {"POPDASH_HOME": f"{folder}/home", "POPDASH_CACHE": f"{folder}/cache"}
        env |= {"POPDASH_MIRROR": mirror, "POPDASH_LANG": language}
        for words in commands(readme):
            print(f"{readme.name}: popdash {shlex.join(words)}", flush=True)
            if words:
                subprocess.run([popdash, *words], cwd=folder, env=env, check=True, stdout=subprocess.DEVNULL)
            else:
                check_dashboard(popdash, folder, env)


if __name__ == "__main__":
    with StandIn(copies=COPIES) as github:
        for name, language in (("README.md", "en"), ("README.pt.md", "pt")):
            check_readme(sys.argv[1], ROOT / name, github.url, language)
