#!/usr/bin/env bash
# Installs tubescf into .venv, with the system libraries that gmsh and VTK need on Debian or Ubuntu.
# With --dev, also the test tools, CalculiX and Chromium.
set -euo pipefail
cd "$(dirname "$0")"

packages=(libglu1-mesa libgl1 libxcursor1 libxinerama1 libxft2 libxrender1 libgomp1 libegl1 libosmesa6)
target=.
if [ "${1:-}" = --dev ]; then
  packages+=(calculix-ccx chromium)
  target='.[dev]'
fi
python3 -c 'import ensurepip' 2>/dev/null || packages+=(python3-venv)

if command -v apt-get >/dev/null; then
  missing=()
  for package in "${packages[@]}"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  if [ ${#missing[@]} -gt 0 ]; then
    as_root=(env DEBIAN_FRONTEND=noninteractive)
    [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
  fi
fi

python3 -m venv .venv
.venv/bin/python -m pip install --quiet --disable-pip-version-check --editable "$target"
.venv/bin/python -m compileall -q tubescf  # as pip does for a plain install; a run then starts sooner
