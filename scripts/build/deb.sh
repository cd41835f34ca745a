#!/bin/sh
# deb.sh PROGRAM BUILD, with NAME in the environment: builds a Debian package in BUILD.
set -eu
umask 022

package=matlab-material-lab
version=$("$1" --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
work=$(cd "$2" && pwd)/deb
root=$work/root

rm -rf "$work"
mkdir -p "$root/DEBIAN" "$work/debian" "$root/usr/share/doc/$package" "$root/usr/share/zsh"
DESTDIR=$root PREFIX=/usr sh scripts/build/install.sh install "$1" >/dev/null
strip "$root/usr/bin/$NAME"
gzip -9n "$root/usr/share/man/man1/$NAME.1"
mv "$root/usr/share/zsh/site-functions" "$root/usr/share/zsh/vendor-completions"
# The fonts are inside the program, and their licence must go where they go.
cp /usr/share/doc/fonts-dejavu-core/copyright "$root/usr/share/doc/$package/copyright.dejavu" 2>/dev/null ||
    echo "Note: the DejaVu fonts' licence is not on this system, so the package lacks it." >&2

: >"$work/debian/control"
linked=$(cd "$work" && dpkg-shlibdeps -O "root/usr/bin/$NAME" 2>/dev/null | sed 's/^shlibs:Depends=//')
[ -n "$linked" ]

# The packages of the image libraries and meshoptimizer, as the build found them.
opened=$(sed -n 's/^#define .*_PACKAGE "\(.*\)"$/\1/p' "$2/include/library_names.h" | sort -u | paste -sd, | sed 's/,/, /g')

# Those libraries, Cairo, EGL and the drivers are opened at run time, so dpkg-shlibdeps cannot see them.
cat >"$root/DEBIAN/control" <<END
Package: $package
Version: $version
Architecture: $architecture
Maintainer: The matlab material lab project
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: $linked, $opened, libcairo2, libegl1, libegl-mesa0, libgl1-mesa-dri, libgl1, libglx-mesa0
Suggests: fontconfig, fonts-noto-cjk
Recommends: ffmpeg, libassimp$(pkg-config --modversion assimp | cut -d. -f1)
Section: graphics
Priority: optional
Description: material lab: Lua scenes through an OpenGL Phong pipeline
 Renders Lua scenes, OBJ, PLY, STL and glTF models and MTL libraries, with or
 without a display, and compares shading methods. It is unrelated to
 MathWorks' MATLAB.
END

# dpkg guards only the files of other packages, and MATLAB's installer makes none.
cat >"$root/DEBIAN/preinst" <<END
#!/bin/sh
file=\${DPKG_ROOT:-}/usr/bin/$NAME
if { [ -e "\$file" ] || [ -L "\$file" ]; } && ! grep -qs $package "\$file"; then
    echo "\$file exists and is not ours. Build the package with: make deb NAME=matlab-lab" >&2
    exit 1
fi
END
chmod 755 "$root/DEBIAN/preinst"
dpkg-deb --root-owner-group --build "$root" "$2/${package}_${version}_$architecture.deb"
