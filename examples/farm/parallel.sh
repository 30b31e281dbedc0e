#!/usr/bin/env bash
# Renders frames on several machines with GNU parallel:
#
#   parallel.sh HOSTS FRAMES CHUNK [glisten render's options and layers]
#   parallel.sh ana,ben,: 10800 600 --audio song.flac --size 1920x1080 --out out/f_%05d.png a.glsl
#
# HOSTS is parallel's --sshlogin, where ":" is this machine and "2/ana" runs two chunks at a time on ana.
# Every host needs glisten on its PATH, and must see the working directory at the same path.
# After a failure, run the same command again: frames that are there are kept.
set -euo pipefail

if (($# < 4)); then
  echo "usage: $0 HOSTS FRAMES CHUNK [glisten render's options and layers]" >&2
  exit 2
fi
hosts=$1 frames=$2 chunk=$3
shift 3

# One line for each job, quoted for the shell that parallel starts, so that names stay as they were typed.
for ((first = 1; first <= frames; first += chunk)); do
  printf '%q ' glisten render --frames "$frames" --range "$first-$((first + chunk - 1))" --resume "$@"
  echo
done | parallel --sshlogin "$hosts" --jobs 1 --workdir "$PWD" --retries 2 --halt soon,fail=1
