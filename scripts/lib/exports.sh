# shellcheck shell=bash
# Judges the names that a shared library exports. Source this file after outside.sh.

# check_exports INCLUDE_FOLDER
# Reads demangled symbols, one to a line. All must be public, and all that the C headers declare must be there.
check_exports() {
  local public exported name
  public=$(cat "$1"/regrow/*.* "$1"/regrow/c/* | sed 's|//.*||' | grep -oE '\w+' | sort -u)
  exported=$(sed -E 's/^(typeinfo name|typeinfo|vtable) for //; s/(\[abi:|\(|::operator).*//' | sort -u)

  if grep -vE '^regrow(_\w+|(::~?\w+)+)$' <<<"$exported" || grep '::Impl::' <<<"$exported"; then
    fail "the symbols above are exported, and are not public"
  fi
  while read -r name; do
    grep -qxF "$name" <<<"$public" || fail "$name is exported, and is in no public header"
  done < <(grep -oE '\w+' <<<"$exported" | sort -u)
  while read -r name; do
    grep -qxF "$name" <<<"$exported" || fail "$name is declared, and is not exported"
  done < <(grep -ohE '\bregrow_\w+\(' "$1"/regrow/c/*.h | tr -d '(')
  echo "$(wc -l <<<"$exported") exported names"
}
