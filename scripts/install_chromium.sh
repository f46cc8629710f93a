#!/bin/sh
# Give the browser tests a Chromium: the one on PATH, else Debian's, else Playwright's own.
# Usage: install_chromium.sh PYTHON
set -eu

if command -v chromium >/dev/null; then
    exit 0
fi
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update -qq || true
    if apt-get install -y -qq chromium >/dev/null && command -v chromium >/dev/null; then
        exit 0
    fi
fi
"$1" -m playwright install chromium
