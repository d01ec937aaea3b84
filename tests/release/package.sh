#!/usr/bin/env bash
# In a clean Debian 12 root with no checkout, the .deb installs and serves the tutorial and the
# examples. Then a CMake project there pulls the last commit from a git URL.
set -euo pipefail
# shellcheck source=tests/release/common.sh
source tests/release/common.sh

deb=$(./run package)
make_root
cp "$deb" "$root/tmp/hedgerow.deb"
cp tests/shipped/tutorial.sh "$root/usr/local/bin/"

# Runs a script in the root, in an empty folder, beside a server started as in the tutorial.
with_server() {
  in_root --offline "cd \$(mktemp -d)
    hedgerowd --data-dir store --log-level warn &
    for _ in {1..100}; do ! hedgerow health &>/dev/null || break; sleep 0.1; done
    $1
    kill %1 && wait %1"
}

# Builds the C++ examples in a folder of the root, with the given CMake flags, and runs them.
try_cpp_examples() {
  in_root "cmake -G Ninja -S /usr/share/hedgerow/examples/cpp -B $1 ${2-}
    cmake --build $1 --parallel $(nproc)"
  with_server "$1/example_client | grep 'two items: valid'
    $1/example_embed | grep -F '1+(2+3): valid'"
}

step "The tutorial, with only what the package depends on"
install_in_root /tmp/hedgerow.deb
with_server "tutorial.sh /usr/share/doc/hedgerow/tutorial.md"
for file in man/man1/hedgerow{,d,-load}.1.gz bash-completion/completions/hedgerow{,d} \
  ../lib/systemd/system/hedgerow.service; do
  [[ -s $root/usr/share/$file ]] || die "the package lacks $file"
done

step "The Python example"
install_in_root python3-grpcio python3-protobuf protobuf-compiler-grpc
with_server "protoc -I /usr/share/hedgerow/proto --python_out=. --grpc_out=. \
    --plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin /usr/share/hedgerow/proto/hedgerow/v1/*.proto
  PYTHONPATH=. python3 /usr/share/hedgerow/examples/python/hedgerow_client.py | grep 'mended: valid'"

step "find_package, with only what the package suggests"
install_in_root cmake g++ ninja-build "$(dpkg-deb --field "$deb" Suggests | tr -d ,)"
try_cpp_examples /home/found

step "FetchContent"
install_in_root ccache git
git clone --quiet --bare --no-hardlinks . "$root/srv/hedgerow.git"
try_cpp_examples /home/fetched "-DCMAKE_CXX_COMPILER_LAUNCHER=ccache \
  -DHEDGEROW_GIT=file:///srv/hedgerow.git -DHEDGEROW_GIT_TAG=$(git rev-parse HEAD)"
[[ -f $root/home/fetched/_deps/hedgerow-build/client/libhedgerow_client.a ]] ||
  die "the project did not build the Hedgerow that it fetched"

step "Removal"
in_root "dpkg --purge hedgerow"
[[ ! -e $root/usr/share/hedgerow && ! -e $root/usr/bin/hedgerow ]] || die "the purge left files"
