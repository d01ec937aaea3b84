#!/usr/bin/env bash
# Builds the Dockerfile with buildah on a debootstrap base, and has serve_image.sh try the image.
set -euo pipefail
# shellcheck source=tests/release/common.sh
source tests/release/common.sh

need_packages buildah jq openssl
./run build

# Neither needs a container engine, and the images vanish with the scratch folder.
export BUILDAH_ISOLATION=chroot STORAGE_DRIVER=vfs CONTAINERS_STORAGE_CONF=$scratch/storage.conf
printf '[storage]\ndriver = "vfs"\ngraphroot = "%s"\nrunroot = "%s"\n' \
  "$scratch/graph" "$scratch/run" >"$CONTAINERS_STORAGE_CONF"

step "The base"
base=$(buildah from scratch)
buildah add --quiet "$base" "$minbase" /
buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$base"
[[ -z ${CCACHE_DIR-} ]] || buildah config --env "LANG=${LANG-}" "$base"
buildah commit --quiet --rm "$base" localhost/minbase

step "The image"
cache=()
if [[ ${CCACHE_DIR-} ]]; then
  mkdir "$scratch/ccache"
  printf 'cache_dir = /ccache\nbase_dir = /src\nhash_dir = false\n' >"$scratch/ccache/ccache.conf"
  cache=(--volume "$CCACHE_DIR:/ccache" --volume "$scratch/ccache:/root/.config/ccache")
fi
# Only Docker's format holds a health check.
buildah build --format docker --pull-never --build-arg BASE=localhost/minbase "${cache[@]}" \
  --tag localhost/hedgerow .
buildah images

step "Serving"
# The image listens on every address, so it gets a network that has only loopback.
unshare --net --pid --fork --kill-child --mount-proc \
  tests/release/serve_image.sh localhost/hedgerow "$scratch"
