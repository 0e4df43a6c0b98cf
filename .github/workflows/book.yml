name: book
on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    env:
      CHROMIUM: google-chrome # the runner has it installed
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # the released notebooks are tested from history
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: .ci/run
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/tests/html # the book that was tested, with its PDF

  # The README's commands without make. The tests build the book.
  systems:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.12", "3.13"]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install -c constraints.txt -e ".[book,dev]"
      - run: python -m pytest

  # To publish, set Pages to deploy from Actions and the repository variable PUBLISH to true.
  publish:
    if: github.ref == 'refs/heads/main' && vars.PUBLISH == 'true'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment: github-pages
    steps:
      - uses: actions/deploy-pages@v5
