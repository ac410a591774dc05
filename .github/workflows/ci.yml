name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        node: [20, current]
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - run: .ci/run

  platform:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: macos-latest
            tests: ""
          # The other tests stand on shell scripts, signals and file modes.
          - os: windows-latest
            tests: test/system test/documents test/planning
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: current
      - run: npm ci --no-audit --no-fund && npm ci --no-audit --no-fund --prefix test
      - name: Take the tour, from a survey to a landed queue
        run: node bin/pathways demo
      - if: runner.os == 'Windows'
        name: Start from PowerShell
        shell: pwsh
        run: ./bin/pathways.cmd lint --strict
      - if: runner.os == 'macOS'
        run: echo 'CHROMIUM=/Applications/Google Chrome.app/Contents/MacOS/Google Chrome' >> "$GITHUB_ENV"
      - run: node test/support/run.mjs ${{ matrix.tests }}
