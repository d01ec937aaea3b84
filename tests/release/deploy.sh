#!/usr/bin/env bash
# Checks each file in deploy/, and the .deb, with a tool that knows its form. It starts none of them.
set -euo pipefail
# shellcheck source=scripts/packages.sh
source scripts/packages.sh

need_packages docker-compose lintian python3-kubernetes python3-yaml systemd
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
set -x

docker-compose --file deploy/compose/compose.yaml config --quiet

# Installing Debian's prometheus would start a server, and only its promtool is wanted.
if ! command -v promtool >/dev/null; then
  (cd "$scratch" && apt-get download -qq prometheus && dpkg-deb --extract prometheus_*.deb .)
  PATH=$PATH:$scratch/usr/bin
fi
promtool check config deploy/compose/prometheus.yml

/usr/bin/python3 -B tests/release/check_manifests.py deploy/kubernetes/*.yaml

deb=$(./run package)
# A unit's program must exist. An unknown key only draws a warning, so any output is a failure.
sed "s|^ExecStart=|&$PWD/build/bin/|" deploy/systemd/hedgerow.service >"$scratch/hedgerow.service"
warnings=$(systemd-analyze verify --man=no "$scratch/hedgerow.service" 2>&1)
[[ -z $warnings ]]
# In tenths, on a scale from 0 to 10.
systemd-analyze security --offline=true --threshold=15 "$scratch/hedgerow.service" | tail -n 1

lintian --allow-root --fail-on error,warning "$deb"
