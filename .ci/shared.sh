# The other scripts source this. It goes to the repository's root, and gives them an empty or reused folder, $WORK.
set -euo pipefail
shopt -s inherit_errexit 2>/dev/null || true
cd "$(dirname "${BASH_SOURCE[0]}")/.."
ROOT=$PWD
unset PYTHONDONTWRITEBYTECODE # Otherwise every start compiles every library afresh.
export UV_PYTHON_DOWNLOADS=manual

if [ -z "${WORK:-}" ]; then
    WORK=$(mktemp -d)
    leaving='rm -rf "$WORK"'
fi
mkdir -p "$WORK"
export WORK
trap 'eval "${leaving:-}"' EXIT

# The command is run when the script ends, before those that were named earlier.
on_leaving() { leaving="$1 || true; ${leaving:-}"; }

step() { printf '\n== %s (at %d s)\n' "$*" "$SECONDS"; }

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

need_packages() {
    [ "$(dpkg-query -Wf '${db:Status-Status}\n' "$@" 2>&1 | sort -u)" != installed ] || return 0
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

uv() {
    if [ ! -x "$WORK/tools/bin/uv" ]; then
        python3 -m venv "$WORK/tools"
        "$WORK/tools/bin/pip" install --quiet --disable-pip-version-check uv >&2
    fi
    "$WORK/tools/bin/uv" "$@"
}

# This prints the path of a wheel, which is built by way of a source archive so that a file left out of either is missed.
wheel() {
    uv build --quiet --clear --out-dir "$WORK/dist" "$ROOT" >&2 || return
    echo "$WORK"/dist/*.whl
}

# This prints the path of a Python of the given version: the machine's, or else conda-forge's, or else uv's own.
find_python() {
    uv python find --no-project --system "$1" 2>/dev/null && return
    if command -v micromamba >/dev/null; then
        [ -d "$WORK/python-$1" ] ||
            micromamba create --quiet --yes --prefix "$WORK/python-$1" --channel conda-forge "python=$1" >&2
        echo "$WORK/python-$1/bin/python"
    else
        uv python install --no-bin "$1" >&2
        uv python find --no-project --system "$1"
    fi
}

# This takes a version of Python and more of uv's options. The command is then in $UV_TOOL_BIN_DIR.
install_as_a_user() {
    local python built
    export UV_TOOL_DIR=$WORK/installed UV_TOOL_BIN_DIR=$WORK/installed-bin
    python=$(find_python "$1")
    built=$(wheel)
    rm -rf "$UV_TOOL_DIR" "$UV_TOOL_BIN_DIR"
    uv tool install --quiet --python "$python" --no-build-package av --no-build-package verovio \
        "${@:2}" "${built}[audio]"
}

drive_the_screen() { uv run --quiet --no-project --with pexpect .ci/screen.py "$@"; }
