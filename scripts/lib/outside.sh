# shellcheck shell=bash
# For scripts that use regrow from outside the checkout. Sourcing this file makes $work, a temporary folder.

# shellcheck source=scripts/lib/build.sh
source "$(dirname "${BASH_SOURCE[0]}")/build.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

step() { echo "--- $*"; }

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

# Shows a command's output only if it fails.
quietly() {
  "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && fail "this failed: $*"; }
}

# Makes $work/regrow.git, a repository of the files as they are now, committed or not.
snapshot_checkout() {
  local git=(git --git-dir "$work/regrow.git" --work-tree "$root" -c user.name=test -c user.email=test@invalid)
  quietly git init --bare --initial-branch main "$work/regrow.git"
  quietly "${git[@]}" -C "$root" add CMakeLists.txt CMakePresets.json LICENSE MANIFEST.in pyproject.toml setup.py \
    cmake docs include lib python
  quietly "${git[@]}" commit --no-gpg-sign --no-verify --message snapshot
}
