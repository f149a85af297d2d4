# shellcheck shell=bash
# What the scripts share. Sourcing this file sets $root, the checkout, and $build, the main build folder.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# shellcheck disable=SC2034
build=${REGROW_BUILD_DIR:-$root/build}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

# For a build whose speed is not what is checked: only the kernels are optimised, and they are not unrolled.
# shellcheck disable=SC2034
hasty_options=(-DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS_NONE=-DREGROW_UNROLLED= -DREGROW_GLUE_FLAGS=-O0
  -DREGROW_KERNEL_FLAGS=-O1)

# Debian's Python packages serve only its own interpreter, which need not be the first on PATH.
python=${PYTHON:-$(if command -v apt-get >/dev/null; then echo /usr/bin/python3; else command -v python3 || true; fi)}
# shellcheck disable=SC2034
python_options=(-DREGROW_BUILD_PYTHON=ON -DPython_EXECUTABLE="$python")

# shellcheck source=scripts/lib/packages.sh
source "$root/scripts/lib/packages.sh"

# configure FOLDER [CMAKE_OPTION]...
# Uses the preset of CMakePresets.json that $preset names, or else `quick`. A folder that is already configured keeps
# its generator.
configure() {
  local folder=$1 generator=()
  shift
  if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S "$root" -B "$folder" --preset "${preset:-quick}" --log-level=WARNING "${generator[@]}" "$@" >/dev/null
}

# configure_tools [CMAKE_OPTION]...
# Configures the main folder, without asking for the tests' packages.
# shellcheck disable=SC2120 # Other scripts pass the options.
configure_tools() {
  local options=()
  [[ -e $build/CMakeCache.txt ]] || options=(-DBUILD_TESTING=OFF)
  configure "$build" "${options[@]}" "$@" >&2
}

# configure_tests [CMAKE_OPTION]...
# Configures the main folder with the tests, which an earlier script may have left out, and installs their packages.
# shellcheck disable=SC2120 # Other scripts pass the options.
configure_tests() {
  require_packages "${build_packages[@]}" "${test_packages[@]}"
  configure "$build" -DBUILD_TESTING=ON "$@"
}

# compile FOLDER [TARGET]...
compile() {
  local folder=$1
  shift
  cmake --build "$folder" --parallel "$jobs" ${1:+--target} "$@"
}

# run_tests FOLDER [CTEST_OPTION]...
# Prints a line for each test.
run_tests() {
  ctest --test-dir "$1" --parallel "$jobs" --output-on-failure --no-tests=error --no-label-summary --max-width 100 \
    "${@:2}" | grep --line-buffered -v '^ *Start '
}

# configure_sanitized FOLDER SANITIZERS [COMPILER_FLAG]...
configure_sanitized() {
  preset=sanitized configure "$1" -DREGROW_SANITIZE="$2" -DCMAKE_CXX_FLAGS="${*:3}"
}

# with_fixed_addresses COMMAND...
# Older sanitizer runtimes crash at start-up on kernels that randomise 32 bits of an address.
with_fixed_addresses() {
  if setarch -R true 2>/dev/null; then setarch -R "$@"; else "$@"; fi
}
