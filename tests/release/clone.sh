#!/usr/bin/env bash
# In a clean Debian 12 root, a clone of the last commit runs the README's two commands.
set -euo pipefail
# shellcheck source=tests/release/common.sh
source tests/release/common.sh

make_root
git clone --quiet --no-hardlinks . "$root/home/hedgerow"
for command in demo test; do
  step "./run $command"
  in_root "cd /home/hedgerow && ./run $command"
done
