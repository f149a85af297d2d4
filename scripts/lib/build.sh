# shellcheck shell=bash
# What the scripts share. Sourcing this file sets $root, the checkout, and $build, the main build folder.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# shellcheck disable=SC2034
build=${REGROW_BUILD_DIR:-$root/build}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

# Compiles each layer or target as one unit, which takes a fraction of the time.
# shellcheck disable=SC2034
unity_options=(-DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0)

# shellcheck source=scripts/lib/packages.sh
source "$root/scripts/lib/packages.sh"

# configure FOLDER [CMAKE_OPTION]...
# A folder that is already configured keeps its generator.
configure() {
  local folder=$1 generator=()
  shift
  if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S "$root" -B "$folder" --log-level=WARNING "${generator[@]}" "$@"
}

# compile FOLDER [TARGET]...
compile() {
  local folder=$1
  shift
  cmake --build "$folder" --parallel "$jobs" ${1:+--target} "$@"
}

# run_tests FOLDER [CTEST_OPTION]...
run_tests() {
  ctest --test-dir "$1" --parallel "$jobs" --output-on-failure --no-tests=error "${@:2}"
}

# configure_sanitized FOLDER SANITIZERS
configure_sanitized() {
  # Unrolled and instrumented, one kernel takes over a minute to compile.
  local flags='-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS -DREGROW_UNROLL='
  configure "$1" -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Sanitized \
    -DCMAKE_CXX_FLAGS_SANITIZED="$flags" -DREGROW_SANITIZE="$2" -DREGROW_BUILD_BENCH=OFF "${unity_options[@]}"
}

# with_fixed_addresses COMMAND...
# Older sanitizer runtimes crash at start-up on kernels that randomise 32 bits of an address.
with_fixed_addresses() {
  if setarch -R true 2>/dev/null; then setarch -R "$@"; else "$@"; fi
}
