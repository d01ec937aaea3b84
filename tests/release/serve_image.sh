#!/usr/bin/env bash
# serve_image.sh IMAGE FOLDER: runs the image as an engine would, with its entry point, user and
# health check, for a client outside it. image.sh gives this a network and processes of its own.
set -euo pipefail

image=$1 folder=$2
PATH=$PWD/build/bin:$PATH
unset "${!HEDGEROW_@}"
ip link set lo up

die() {
  echo "$0: $*" >&2
  exit 1
}

setting() { buildah inspect --type image "$image" | jq -r ".Docker.config.$1"; }

entry=$(setting 'Entrypoint[0]')
health=$(setting 'Healthcheck.Test[1]')
[[ $(setting 'Volumes | keys[]') == /data ]] || die "/data is no volume"

mkdir -m 755 "$folder/secrets"
container=$(buildah from --pull-never "$image")
# As an engine does, a new volume takes its owner and mode from the image.
cp -a "$(buildah mount "$container")/data" "$folder/volume"

inside() {
  buildah run --volume "$folder/volume:/data" --volume "$folder/secrets:/run/secrets:ro" \
    "$container" -- "$@"
}

# Starts the server in a new container, so that nothing but the volume is kept.
start() {
  buildah rm "$container" >/dev/null
  container=$(buildah from --pull-never "$image")
  # shellcheck disable=SC2016  # The container's shell expands them.
  inside sh -c 'echo $$ >/data/pid && exec "$@"' sh "$entry" "$@" &
  server=$!
  for _ in {1..50}; do
    ! inside "$health" &>/dev/null || return 0
    sleep 0.2
  done
  die "the server did not become healthy"
}

stop() {
  kill -TERM "$(<"$folder/volume/pid")"
  wait "$server" || die "the server exited with $? on SIGTERM"
  ! inside "$health" &>/dev/null || die "the health check passes with no server"
}

# refused CAUSE COMMAND... expects the command to fail and name the cause.
refused() {
  local output
  ! output=$("${@:2}" 2>&1) || die "${*:2} was not refused"
  [[ $output == *"$1"* ]] || die "${*:2} did not name $1: $output"
}

[[ $(inside id -u) != 0 ]] || die "the image runs as root"
refused hedgerow-token inside timeout 10 "$entry" --insecure
openssl rand -hex 32 >"$folder/secrets/hedgerow-token"
chmod 644 "$folder"/secrets/*
refused --tls-cert inside timeout 10 "$entry"

start --insecure
refused UNAUTHENTICATED hedgerow list
HEDGEROW_TOKEN=$(<"$folder/secrets/hedgerow-token")
export HEDGEROW_TOKEN
tests/shipped/tutorial.sh docs/tutorial.md .
documents() { hedgerow list && hedgerow export hedges && hedgerow export heights; }
before=$(documents)
stop

echo "Again on the same volume, now with TLS."
openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost \
  -addext subjectAltName=IP:127.0.0.1 \
  -keyout "$folder/secrets/hedgerow-key" -out "$folder/secrets/hedgerow-cert" 2>/dev/null
chmod 644 "$folder"/secrets/*
start
export HEDGEROW_TLS_CA=$folder/secrets/hedgerow-cert
[[ $(documents) == "$before" ]] || die "the documents changed over the restart"
hedgerow list
stop
