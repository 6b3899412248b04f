name: tests

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.12", "3.15"] # the oldest, the README's and the newest
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    env:
      PYTHONUTF8: "1"
    steps:
      - name: Keep line ends as they are, since samples are compared byte for byte
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install JACK and PulseAudio, whose tests are skipped on other systems
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
            jackd2 libasound2-plugins libportaudio2 pulseaudio pulseaudio-utils
      - name: Install as a musician would, and do the main jobs away from the source
        env:
          PYTHONUTF8: "0"
          UV_TOOL_DIR: ${{ runner.temp }}/tools
          UV_TOOL_BIN_DIR: ${{ runner.temp }}/bin
        run: |
          python -m pip install uv
          uv tool install --python ${{ matrix.python }} --no-build-package av --no-build-package verovio ".[audio]"
          "$(uv python find "$UV_TOOL_DIR/livecoach")" .ci/jobs.py "$UV_TOOL_BIN_DIR/livecoach"
      - run: python run.py test
