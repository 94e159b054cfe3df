name: Systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run
      - run: .venv/bin/python -m verification.lower_bounds
      - run: .venv/bin/python -m verification.wheels

  # These have no CalculiX, so they run the tests that do without it and without a browser.
  windows-and-macos:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: 'python -m pip install --only-binary=:all: ".[test]"'
      - run: tubescf run examples/chs-k-gap.toml
      - run: >-
          python -m pytest -n 2 -k "not calculix" tests/platform tests/solver tests/meshing tests/assessment
          tests/test_reference.py tests/report/test_exports.py
