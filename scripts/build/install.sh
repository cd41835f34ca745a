#!/bin/sh
# install.sh install PROGRAM | uninstall, with DESTDIR, PREFIX and NAME in the environment.
set -eu
umask 022

case $NAME in
'' | -* | *[!A-Za-z0-9_-]*)
    echo "NAME may hold only letters, digits, - and _" >&2
    exit 1
    ;;
esac

root=${DESTDIR:-}$PREFIX
program=$root/bin/$NAME
data=$root/share/$NAME-material-lab
man=$root/share/man/man1/$NAME.1
bash=$root/share/bash-completion/completions/$NAME
zsh=$root/share/zsh/site-functions/_$NAME
fish=$root/share/fish/vendor_completions.d/$NAME.fish

# MathWorks' MATLAB has a command of the same name. Every file of ours holds this mark, so that
# nothing has to be run to tell them apart.
is_foreign() {
    { [ -e "$1" ] || [ -L "$1" ]; } && ! grep -qs matlab-material-lab "$1"
}

if [ "$1" = uninstall ]; then
    for file in "$program" "$man" "$bash" "$zsh" "$fish"; do
        if is_foreign "$file"; then echo "Left $file alone: it is not ours."; else rm -f "$file"; fi
    done
    rm -rf "$data"
    exit 0
fi

for file in "$program" "$man" "$bash" "$zsh" "$fish"; do
    if is_foreign "$file"; then
        echo "$file exists and is not ours (MathWorks' MATLAB?), so nothing was installed." >&2
        echo "Install under another name: make install NAME=matlab-lab" >&2
        exit 1
    fi
done

built=$2
write() {
    mkdir -p "$(dirname "$2")"
    "$built" scripts/build/describe.lua -- "$1" "$NAME" "$PREFIX" >"$2"
}

mkdir -p "$root/bin" "$data/scripts" "$data/assets" "$data/definitions"
install -m 755 "$built" "$program"
write man "$man"
write bash "$bash"
write zsh "$zsh"
write fish "$fish"
"$built" --definitions >"$data/definitions/matlab.lua"
cp -R scripts/examples "$data/scripts/"
cp -R assets/models assets/textures "$data/assets/"
cp -R README.md docs "$data/"
chmod -R u=rwX,go=rX "$data"
echo "Installed $program, with its manual and examples in $data"

other=$(command -v "$NAME" || true)
if [ -z "${DESTDIR:-}" ] && [ -n "$other" ] && is_foreign "$other"; then
    echo "Note: $other is another program, and comes first on your PATH."
fi
