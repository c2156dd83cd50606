#!/usr/bin/env bash
# Set up FOLDER/micropython: Debian's MicroPython for 32-bit ARM, run by QEMU. It loads the very
# .mpy files that an RP2040 gets. Name it in DSTR_MICROPYTHON32 for `dstr verify` and the tests.
# Needs apt with a Debian mirror, qemu-user and debian-archive-keyring, but not root.
set -euo pipefail

release=trixie # its MicroPython is 1.25; that of bookworm is older than udstr allows
keyring=/usr/share/keyrings/debian-archive-keyring.gpg

fail() {
  echo "error: $1" >&2
  exit 1
}

[ $# = 1 ] || fail "usage: $0 FOLDER"
command -v qemu-arm >/dev/null || fail "there is no qemu-arm on the path; install qemu-user"
mkdir -p "$1"
folder=$(cd "$1" && pwd)
interpreter=$folder/micropython
if "$interpreter" -c pass 2>/dev/null; then
  exit 0
fi

# The mirror is the one that this machine's apt uses, unless DEBIAN_MIRROR names another.
# shellcheck disable=SC2016
mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}
[ -n "$mirror" ] || fail "apt knows no Debian mirror; run apt-get update, or set DEBIAN_MIRROR"
[ -f $keyring ] || fail "there is no $keyring; install debian-archive-keyring"

# An apt of its own, which believes that nothing is installed, also fetches the libraries.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod go+rx "$scratch"
mkdir -p "$scratch"/{lists,archives}/partial
touch "$scratch/installed"
echo "deb [signed-by=$keyring] $mirror $release main" >"$scratch/sources.list"
own_apt() {
  apt-get --quiet=2 \
    --option APT::Architecture=armhf --option APT::Architectures=armhf \
    --option Dir::Etc::SourceList="$scratch/sources.list" --option Dir::Etc::SourceParts=/dev/null \
    --option Dir::State::Lists="$scratch/lists" --option Dir::State::Status="$scratch/installed" \
    --option Dir::Cache="$scratch" --option Debug::NoLocking=true "$@"
}
own_apt update --error-on=any
own_apt install --download-only --no-install-recommends micropython

for package in "$scratch"/archives/*.deb; do
  dpkg-deb --extract "$package" "$folder/root"
done
ln -sfn usr/lib "$folder/root/lib"

cat >"$interpreter" <<'END'
#!/bin/sh
root=$(dirname "$(readlink -f "$0")")/root
exec qemu-arm -L "$root" "$root/usr/bin/micropython" "$@"
END
chmod +x "$interpreter"
"$interpreter" --version
