"""Use an installed popdash as a new user would. Run it with that environment's Python, outside the checkout."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import httpx

import popdash

POPDASH = str(Path(sys.executable).parent / "popdash")


def check_compare() -> None:
    study = ["compare", "--state", "MG", "--methods", "aibi", "--total", "official"]
    for language, figure in (("en", "20,207,839"), ("pt", "20.207.839")):
        printed = subprocess.check_output(
            [POPDASH, *study], env=os.environ | {"POPDASH_LANG": language}, text=True
        )
        assert figure in printed, printed
    assert "projeção" in printed, "the translations are missing"


def check_server() -> None:
    command = [POPDASH, "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = re.findall(r"http://\S+", server.stdout.readline())[0]
            check_site(httpx.Client(base_url=address, timeout=120, trust_env=False))
        finally:
            server.terminate()


def check_site(site: httpx.Client) -> None:
    assert site.get("/health").json()["areas"] == 66
    index = site.get("/").text
    for asset in (Path(__file__).parents[1] / "assets").iterdir():
        assert site.get(f"/assets/{asset.name}").content == asset.read_bytes(), asset.name
        assert asset.suffix not in (".js", ".css") or f"/assets/{asset.name}" in index, asset.name
    assert "Unaí" in site.get("/download/compare/areas.csv").content.decode()


if __name__ == "__main__":
    assert Path(popdash.__file__).is_relative_to(sys.prefix), f"not an installed copy: {popdash.__file__}"
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(POPDASH_HOME=f"{home}/data", POPDASH_CACHE=f"{home}/cache", POPDASH_DATA="")
        check_compare()
        check_server()
    print(f"popdash {popdash.__version__} works from {sys.prefix}")
