# NOT YET RUN: no GitHub runner has executed this workflow.
name: Test

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      # On Linux the browser tests need Debian's Chromium, so the next job has them.
      - if: runner.os == 'Linux'
        run: npm run package && npm run test:node && xvfb-run node test/hosts/vscode/run-in-host.mjs
      - if: runner.os != 'Linux'
        run: npm test

  everything-on-debian:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    container:
      image: node:20-bookworm
      # The Wine suite makes namespaces and mounts.
      options: --privileged --init
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: out/*.vsix
