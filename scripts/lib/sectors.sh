# shellcheck shell=bash
# For scripts that damage a store. It needs the package xxd.

# spoil_sectors STORE PERCENT zeros|noise [SEED]
# Overwrites that share of the 4 KiB sectors of every shard. With one seed, a larger share includes a smaller.
spoil_sectors() {
  local shard seed
  for shard in "$1"/node-*/*.shard; do
    seed=$(cksum <<<"${4:-1} ${shard#"$1"}")
    awk -v size="$(stat -c %s "$shard")" -v share="$2" -v kind="$3" -v seed=$((${seed% *} / 2)) 'BEGIN {
      srand(seed)
      for (at = 0; at + 4096 <= size; at += 4096) if (rand() * 100 < share) bad[count++] = at
      for (i = 0; i < count; i++) {
        for (at = bad[i]; at < bad[i] + 4096; at += 16) {
          printf "%x: ", at
          for (pair = 0; pair < 8; pair++) printf "%04x", kind == "noise" ? rand() * 65536 : 0
          print ""
        }
      }
    }' | xxd -r - "$shard"
  done
}
