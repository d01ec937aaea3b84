# shellcheck shell=bash
# Clean Debian 12 roots for the checks of `./run verify`, which run from the checkout's root.
#
# HEDGEROW_MINBASE names a root that debootstrap has made, to be copied; the default is made once
# in build/. If CCACHE_DIR is set, builds in a root share that cache.

# shellcheck source=scripts/packages.sh
source scripts/packages.sh

die() {
  echo "$0: $*" >&2
  exit 1
}

step() { printf '\n== %s\n' "$*"; }

((EUID == 0)) || die "needs root, for chroot"
need_packages debootstrap git iproute2

minbase=${HEDGEROW_MINBASE:-$PWD/build/minbase}
if [[ ! -d $minbase ]]; then
  rm -rf "$minbase.partial"
  debootstrap --variant=minbase bookworm "$minbase.partial"
  mv "$minbase.partial" "$minbase"
fi

scratch=$(mktemp -d /var/tmp/hedgerow-verify.XXXXXX)
trap 'rm -rf --one-file-system "$scratch"' EXIT
root=$scratch/root

make_root() { cp -a "$minbase" "$root"; }

# in_root [--offline] SCRIPT runs bash in the root, with a bare environment. Its mounts and
# processes end with it. Offline, it has a loopback of its own and no other network.
in_root() {
  local network=() variables=(HOME=/root PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin)
  if [[ $1 == --offline ]]; then
    network=(--net)
    shift
  fi
  if [[ ${CCACHE_DIR-} ]]; then
    mkdir -p "$root/ccache"
    # ccache tells locales apart.
    variables+=(CCACHE_DIR=/ccache CCACHE_BASEDIR=/home CCACHE_NOHASHDIR=1 "LANG=${LANG-}")
  fi
  # shellcheck disable=SC2016  # The inner shell expands them.
  root=$root offline=${network[*]} unshare --mount --pid --fork --kill-child "${network[@]}" bash -ec '
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    [[ -z ${CCACHE_DIR-} ]] || mount --bind "$CCACHE_DIR" "$root/ccache"
    [[ -z $offline ]] || ip link set lo up
    chroot "$root" env -i "$@"' bash "${variables[@]}" bash -euo pipefail -c "$1"
}

install_in_root() {
  in_root "apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $* >/dev/null"
}
