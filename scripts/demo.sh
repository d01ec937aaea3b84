#!/usr/bin/env bash
# `./run demo`: edits two real documents on a server of its own. Run from the checkout's root.
set -euo pipefail

PATH=$PWD/build/bin:$PATH
xml=/usr/share/mime/packages/freedesktop.org.xml
json=/usr/share/iso-codes/json/iso_639-3.json

coproc server { exec hedgerowd --in-memory --listen 127.0.0.1:0 --log-level warn; }
# shellcheck disable=SC2154  # coproc sets it.
server_id=$server_PID
trap 'kill "$server_id" && wait "$server_id"' EXIT
read -r -u "${server[0]}" ready
export HEDGEROW_SERVER=${ready##* }
unset HEDGEROW_TOKEN HEDGEROW_TLS_CA

say() { printf '\n# %s\n' "$*"; }

# show VERDICT WORD... runs `hedgerow WORD...`, and fails unless its output begins with VERDICT.
show() {
  local verdict=$1 word output
  shift
  printf '$ hedgerow'
  for word; do
    if [[ $word =~ ^[[:alnum:]/._:-]+$ ]]; then printf ' %s' "$word"; else printf " '%s'" "$word"; fi
  done
  output=$(hedgerow "$@") || (($? == 1))
  printf '\n%s\n' "$output"
  [[ $output == "$verdict"* ]] || { echo "The demo expected: $verdict" >&2 && exit 1; }
}

echo "A server is $ready."
say "Load the shared MIME database. Its DOCTYPE gives the language."
show valid load mime "$xml"
show name describe mime

type='/mime-info/mime-type[500]'
say "Break it with one edit, ask why, and mend it with another."
show invalid relabel mime "$type/comment[1]" acronym
show invalid explain mime
show valid relabel mime "$type/acronym[1]" comment

say "Add children: one that fits, then one that lacks an attribute."
show "" suggest mime "$type" --before "$type/comment[1]"
show valid add-child mime "$type" comment --before "$type/comment[1]"
show valid add-child mime "$type" --xml '<glob pattern="*.hedge"/>'
show invalid add-child mime "$type" alias
show invalid explain mime

say "Strings work alike: the ISO 639-3 language codes, under a grammar of JSON."
show json language add json examples/languages/json.abnf
show valid load codes "$json" --language json
show invalid insert codes 1 '"note": [1, 2, '
show invalid explain codes
show valid insert codes 16 '3],'
show valid query codes 9:18

cat <<EOF

The demo's server stops now. To go on by yourself:
  ./run serve &
  build/bin/hedgerow load mime $xml
  build/bin/hedgerow relabel mime 3 acronym
  build/bin/hedgerow explain mime
  build/bin/hedgerow --help
EOF
