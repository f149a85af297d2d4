# shellcheck shell=bash
# Installs the Debian packages that a script needs. Source this file.

# What the library and the command line need, and what the tests and benchmarks need on top of that.
# shellcheck disable=SC2034
build_packages=(g++ cmake ninja-build libgf-complete-dev libxxhash-dev libcli11-dev nlohmann-json3-dev)
# shellcheck disable=SC2034
test_packages=(acl doctest-dev libbenchmark-dev libisal-dev libjerasure-dev libsimde-dev libopenmpi-dev openmpi-bin)
# The same for the Python package.
# shellcheck disable=SC2034
python_packages=(python3-dev python3-pybind11 pybind11-dev)
# shellcheck disable=SC2034
python_test_packages=(python3-pytest python3-numpy python3-matplotlib)

package_installed() {
  local name=$1
  # A copy for a foreign architecture must not pass for the native one.
  if [[ $name == *:* ]]; then
    dpkg-query -W -f='${db:Status-Status}\n' "$name" 2>/dev/null | grep -x installed >/dev/null
  else
    dpkg-query -W -f='${db:Status-Status} ${Architecture}\n' "$name" 2>/dev/null |
      grep -xE "installed (all|$(dpkg --print-architecture))" >/dev/null
  fi
}

# require_packages NAME[:ARCHITECTURE]...
# Installs those that are missing. Without apt it names them and goes on, as the system may have its own.
require_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. If the next step fails, install your system's equivalents of: $*" >&2
    return 0
  fi

  local name missing=() as_root=()
  for name in "$@"; do
    package_installed "$name" || missing+=("$name")
  done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi

  echo "Installing ${missing[*]}" >&2
  for name in "${missing[@]}"; do
    if [[ $name == *:* ]]; then "${as_root[@]}" dpkg --add-architecture "${name#*:}" || return; fi
  done
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
  # One unreachable source need not stop the install, which fails by itself if it matters.
  "${apt[@]}" update >&2 || true
  if ! "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null; then
    echo "Could not install: ${missing[*]}" >&2
    return 1
  fi
}
