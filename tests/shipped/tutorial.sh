#!/usr/bin/env bash
# tutorial.sh PAGE [SHARE]: types the commands in the page's `console` blocks, in an empty folder,
# and compares what they print with the page, where "..." stands for any text within a line.
# It uses the `hedgerow` on the PATH and that one's server. SHARE stands for /usr/share/hedgerow.
# Only bash is needed, so that this also runs in a clean root.
set -euo pipefail

text=$(<"$1")
[[ -z ${2-} ]] || text=${text//\/usr\/share\/hedgerow/$(printf %q "$(realpath "$2")")}
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

command="" expected="" commands=0

# Runs the command that has been read, if any.
settle() {
  [[ $command ]] || return 0
  local output status=0 pattern
  output=$(bash -c "$command" 2>errors </dev/null) || status=$?
  expected=${expected%$'\n'}
  # shellcheck disable=SC2001  # It escapes each character of a class.
  pattern=$(sed 's/[][\\.*^$+?(){}|]/\\&/g' <<<"$expected")
  pattern=${pattern//'\.\.\.'/$'[^\n]*'}
  # A command may fail only where the page shows "invalid" or an error.
  if [[ ! $output =~ ^$pattern$ ]] || [[ $status != 0 && ! $expected =~ ^(invalid|\{\"error) ]]; then
    printf '$ %s\nThe page has:\n%s\nBut it exited with %s and printed:\n%s\n%s\n' \
      "$command" "$expected" "$status" "$output" "$(<errors)" >&2
    exit 1
  fi
  command="" expected="" commands=$((commands + 1))
}

place=prose
while IFS= read -r line; do
  case $place:$line in
    'prose:```console') place=block ;;
    prose:*) ;;
    'block:```') settle; place=prose ;;
    'block:$ '*)
      settle
      command=${line#'$ '}
      [[ $line != *"<<'EOF'" ]] || place=input
      ;;
    block:*) expected+=$line$'\n' ;;
    input:*)
      command+=$'\n'$line
      [[ $line != EOF ]] || place=block
      ;;
  esac
done <<<"$text"

if [[ $place != prose || $commands == 0 ]]; then
  echo "$1 has no commands, or a block that does not end." >&2
  exit 1
fi
echo "$commands commands printed what the page says."
