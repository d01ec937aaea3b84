# shellcheck shell=bash disable=SC2034
# The Debian 12 packages that a checkout needs, and how to get them.

# All that CMake looks for, the tests' oracles and the benchmarks' rivals included.
BUILD_PACKAGES=(
  ccache cmake g++ mold ninja-build pkg-config python3
  libabsl-dev libcli11-dev libedit-dev libgrpc++-dev libicu-dev libprotobuf-dev libspdlog-dev
  libsqlite3-dev libtbb-dev libxml2-dev nlohmann-json3-dev prometheus-cpp-dev protobuf-compiler
  protobuf-compiler-grpc libssl-dev zlib1g-dev
  libgmock-dev libgtest-dev librapidcheck-dev libre2-dev libsimdjson-dev
)
# Real documents, for the demo, the tests and the benchmarks.
DATA_PACKAGES=(iso-codes shared-mime-info)
TEST_PACKAGES=(
  docbook-xml docbook5-xml graphviz jing libxml2-utils openssl python3-grpcio python3-protobuf
)
LINT_PACKAGES=(clang-format clang-tidy flake8 git mypy mypy-protobuf python3-typeshed shellcheck)
# What CPack needs to find the Depends of the .deb.
DEB_PACKAGES=(dpkg-dev file)

# Installs those of the named packages that are missing. Beyond Debian it only names them.
need_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Hedgerow needs what these Debian 12 packages hold: $*" >&2
    return
  fi
  local installed package missing=() as_root=()
  installed=$(dpkg-query --show --showformat='${db:Status-Status}:${Package}\n')
  for package; do
    grep -qxF "installed:$package" <<<"$installed" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  if ! { "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${missing[@]}"; } >&2; then
    echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
    exit 2
  fi
}
