#!/usr/bin/env bash
# `./run lint [FILE...]`: checks the named files, or all. Run from the checkout's root.
set -euo pipefail
# shellcheck source=scripts/packages.sh
source scripts/packages.sh

BUF_VERSION=1.75.0
cache=${XDG_CACHE_HOME:-$HOME/.cache}/hedgerow
# Debian's modules serve only Debian's Python.
python=/usr/bin/python3

# The API's messages get their types from generated stubs.
run_mypy() {
  local stubs=build/python-stubs
  mkdir -p "$stubs"
  protoc --proto_path=proto --mypy_out=quiet:"$stubs" --mypy_grpc_out=quiet:"$stubs" \
    proto/hedgerow/v1/*.proto &&
    MYPYPATH=$stubs "$python" -m mypy --cache-dir="$cache/mypy" "$@"
}

run_buf() {
  local folder=$cache/buf-$BUF_VERSION
  if [[ ! -x $folder/node_modules/.bin/buf ]]; then
    command -v npm >/dev/null || need_packages npm
    mkdir -p "$folder"
    npm install --silent --no-audit --no-fund --prefix "$folder" "@bufbuild/buf@$BUF_VERSION"
  fi
  "$folder/node_modules/.bin/buf" "$@"
}

files=("$@")
if (($# == 0)); then
  listed=$(git ls-files --cached --others --exclude-standard)
  mapfile -t files <<<"$listed"
fi
sources=() scripts=() pythons=() protos=()
for file in "${files[@]}"; do
  [[ -e $file ]] || continue
  [[ ! -d $file ]] || { echo "$file is a folder; name its files" >&2 && exit 2; }
  case $file in
    *.cc | *.h) sources+=("$file") ;;
    *.sh | *.bash | run | .ci/run | deploy/image/* | deploy/debian/p*) scripts+=("$file") ;;
    *.py) pythons+=("$file") ;;
    *.proto | proto/buf.yaml | proto/released.binpb) protos+=("$file") ;;
  esac
done

status=0
if ((${#scripts[@]})); then
  shellcheck --external-sources "${scripts[@]}" || status=1
fi
if ((${#pythons[@]})); then
  "$python" -m flake8 --max-line-length=100 "${pythons[@]}" || status=1
  run_mypy "${pythons[@]}" || status=1
fi
if ((${#protos[@]})); then
  run_buf breaking proto --against proto/released.binpb || status=1
  run_buf lint proto || status=1
  run_buf format --diff --exit-code proto || status=1
fi
if ((${#sources[@]})); then
  clang-format --dry-run --Werror "${sources[@]}" || status=1
  python3 scripts/tidy.py --build build --cache "$cache/tidy" "${sources[@]}" || status=1
fi
if ((status == 0)); then echo "lint: clean"; else echo "lint: FAILED"; fi
exit "$status"
