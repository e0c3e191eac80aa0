# shellcheck shell=bash disable=SC2154
# Sourced by ci/package: installs Tachylite in each of its three ways, away from the checkout, and runs programs on it.

screen_side=320

fail() { say "$*"; exit 1; }

# Becomes a command that sees the checkout and the build folder as empty, where the kernel allows that.
exec_without_checkout() {
    cd "$scratch" || exit
    as_root unshare --mount true 2>/dev/null || { say "With no mount namespace, the checkout stays in sight"; exec "$@"; }
    local sudo=()
    [ "$(id -u)" = 0 ] || sudo=(sudo "--preserve-env=DISPLAY,VK_ICD_FILENAMES,XDG_CACHE_HOME,XDG_RUNTIME_DIR")
    # shellcheck disable=SC2016
    exec "${sudo[@]}" unshare --mount sh -ec 'mount -t tmpfs none "$1"; mount -t tmpfs none "$2"; shift 2; exec "$@"' - \
        "$target" "$OLDPWD" setpriv --reuid "$(id -u)" --regid "$(id -g)" --clear-groups "$@"
}

colours_on_screen() {
    tail -c $((screen_side * screen_side * 4)) "$scratch/Xvfb_screen0" | od -An -v -tx4 -w4 | sort -u | wc -l
}

# runs_gears PREFIX: the installed command must load the library that came with it, and the gears must be on the screen.
runs_gears() {
    local log=$scratch/gears.log deadline=$((SECONDS + 120)) gears process
    : > "$log"
    # shellcheck disable=SC2016
    exec_without_checkout "$1/bin/tachylite" run -- sh -c 'echo $$; exec stdbuf -oL glxgears -info' > "$log" &
    gears=$!
    until grep -q '^GL_RENDERER *= tachylite' "$log" && [ "$(colours_on_screen)" -gt 20 ]; do
        if ! kill -0 $gears || [ $SECONDS -gt $deadline ]; then fail "glxgears shows no gears on $1"; fi
        sleep 0.2
    done
    read -r process < "$log"
    grep -om 1 "$scratch/.*/libtachylite.so" "/proc/$process/maps" || fail "glxgears has loaded another library"
    grep '^GL_RENDERER' "$log"
    kill "$process"
    wait $gears || true
}

# runs_32_bit_programs PREFIX: by both routes of `run`, and as a vendor with no command. The clients check their pictures.
runs_32_bit_programs() {
    local client route case
    for client in glx egl_x11; do compile_for_i386 "tests/programs/c/$client.c" "$scratch/$client"; done
    for route in drop-in glvnd; do
        for case in errors_reach_the_handler a_resize_is_followed fonts_become_lists; do
            with_i386_libraries "$1/bin/tachylite" run --route $route -- "$scratch/glx" $case
        done
    done
    with_i386_libraries "$1/bin/tachylite" run -- "$scratch/egl_x11"
    with_i386_libraries "$1/bin/tachylite" run --route glvnd -- "$scratch/egl_x11"
    LD_LIBRARY_PATH=$1/lib:$1/lib/i386-linux-gnu __GLX_VENDOR_LIBRARY_NAME=tachylite \
        with_i386_libraries "$scratch/glx" a_frame_arrives_upright_with_no_further_call
    __EGL_VENDOR_LIBRARY_FILENAMES=$1/share/tachylite/egl_vendor.json:$1/share/tachylite/egl_vendor_i386.json \
        with_i386_libraries "$scratch/egl_x11"
    echo "32-bit GLX and EGL clients pass"
}

# install_with_cargo PREFIX: from a repository of the working tree, which is then deleted with cargo's checkout of it.
install_with_cargo() {
    local sources=$scratch/sources real_home=${CARGO_HOME:-$HOME/.cargo} entry
    local git=(git --git-dir "$sources/repository" --work-tree . -c user.name=test -c user.email=test@localhost)
    git init --quiet --bare "$sources/repository"
    "${git[@]}" add --all
    "${git[@]}" commit --quiet --no-gpg-sign --no-verify --message "The working tree"
    mkdir "$sources/home"
    for entry in registry config config.toml; do
        [ ! -e "$real_home/$entry" ] || ln -s "$real_home/$entry" "$sources/home/"
    done
    CARGO_HOME=$sources/home PATH=$PATH:$1/bin cargo install --quiet --locked --profile unoptimised \
        --target-dir "$sources/target" --root "$1" --git "file://$sources/repository" tachylite
    rm -rf "$sources"
}

# It takes minutes, so it runs while the packages are made and tried.
start_cargo_install() {
    need_packages git
    install_with_cargo "$scratch/cargo" &
    cargo_install=$!
}

# try_packages TARBALL DEB
try_packages() {
    need_packages mesa-utils
    use_lavapipe
    start_x_server ${screen_side}x$screen_side
    export XDG_CACHE_HOME=$scratch/cache XDG_RUNTIME_DIR=$scratch

    say "Trying the tarball"
    mkdir "$scratch/unpacked"
    tar -C "$scratch/unpacked" --strip-components 1 -xf "$1"
    runs_gears "$scratch/unpacked"

    say "Trying the .deb"
    # The packages that it depends on are the machine's, which this root does not know of.
    mkdir -p "$scratch/root/var/lib/dpkg"
    PATH=$PATH:/usr/sbin:/sbin dpkg --root "$scratch/root" --log /dev/null --force-not-root \
        --ignore-depends libc6,libgcc-s1,libvulkan1 --install "$2" >/dev/null
    runs_gears "$scratch/root/usr"

    if [ "$architecture" = amd64 ]; then
        say "Trying 32-bit programs"
        cmp "$scratch"/{unpacked,root/usr}/lib/tachylite/i386/libtachylite.so
        runs_32_bit_programs "$scratch/root/usr"
    fi

    say "Trying cargo install"
    wait "$cargo_install"
    runs_gears "$scratch/cargo"
}
