#!/bin/sh
# Installs from a fresh clone and from its Debian package, removes the source, and runs a comparison
# with each from another folder. The package is really installed and then removed, so this needs
# root or sudo.
set -eu
. tests/install/expect.sh

package=matlab-material-lab
sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
if dpkg -s $package >/dev/null 2>&1; then
    echo "$package is installed already, and this test would remove it." >&2
    exit 1
fi
trap 'rm -rf "$work"; $sudo dpkg --purge $package >/dev/null 2>&1' EXIT

has_no_files() { [ -z "$(find "$1" ! -type d)" ]; }

# compares PROGRAM DATA
compares() {
    rm -rf report
    "$1" "$2/scripts/examples/crate.lua" --size 160x90 --compare shading=flat,phong --fail-below flip=0.001 -o report &&
        test -s report/sheet.png && test -s "$2/definitions/matlab.lua"
}

completes() {
    # shellcheck disable=SC2016 # for bash to expand
    [ "$(bash -c '. "$0"; COMP_WORDS=(x --shading g); COMP_CWORD=2; _matlab; echo "${COMPREPLY[@]}"' "$1")" = gouraud ]
}

has_man_page() { man --warnings -l "$1" 2>&1 >man.txt | refuses grep . && grep -q -e --fail-above man.txt; }

git clone --quiet . "$work/source"
cd "$work/source"
prefix="$work/a prefix"
expect "make install" make install PREFIX="$prefix"
expect "installing over our own files" make install PREFIX="$prefix"
expect "DESTDIR" make install PREFIX=/opt/lab DESTDIR="$work/staged"
expect "a staged program" test -x "$work/staged/opt/lab/bin/matlab"
expect "make uninstall" make uninstall PREFIX=/opt/lab DESTDIR="$work/staged"
expect "nothing left behind" has_no_files "$work/staged"

mkdir -p "$work/taken/bin"
echo "another program" >"$work/taken/bin/matlab"
expect "refusing to overwrite another matlab" refuses make install PREFIX="$work/taken"
expect "NAME" make install PREFIX="$work/taken" NAME=mlab
expect "uninstalling beside another matlab" make uninstall PREFIX="$work/taken"
expect "the other matlab is untouched" grep -qx "another program" "$work/taken/bin/matlab"

expect "make deb" make deb
mv build/*.deb "$work/package.deb"
mkdir "$work/elsewhere"
cd "$work/elsewhere"
rm -rf "$work/source"

expect "a comparison, installed from the clone" compares "$prefix/bin/matlab" "$prefix/share/$package"
expect "a comparison under another name" compares "$work/taken/bin/mlab" "$work/taken/share/mlab-material-lab"
expect "the man page" has_man_page "$prefix/share/man/man1/matlab.1"
expect "bash completion" completes "$prefix/share/bash-completion/completions/matlab"
for dependency in liblua5.4-0 libglfw3 libstb0 libdeflate0 libjpeg libtiff libwebp libopenexr libmeshoptimizer \
    libegl-mesa0; do
    dpkg-deb --field "$work/package.deb" Depends >depends.txt
    expect "the package depends on $dependency" grep -q "$dependency" depends.txt
done
expect "installing the package" $sudo dpkg --install "$work/package.deb"
expect "a comparison, installed from the package" compares /usr/bin/matlab /usr/share/$package
echo "$passed passed, 0 failed"
