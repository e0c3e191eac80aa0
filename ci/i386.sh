# shellcheck shell=bash disable=SC2154
# Sourced after setup.sh: builds and runs 32-bit code. What that takes is unpacked under target/. Installed, the i386
# packages would tie the versions of the machine's own Mesa to theirs, and rustc-web would remove any other Debian Rust.

i386_root=$target/i386-root
i386_triple=i686-unknown-linux-gnu
i386_libraries=$i386_root/lib/i386-linux-gnu:$i386_root/usr/lib/i386-linux-gnu

debian_mirror() {
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Codename: $1" | sed -n 1p
}

# Debian 12 from the machine's own mirror. Only the security suite has a Rust that is new enough.
debian_sources() {
    update_package_lists >&2
    local main security options="[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]"
    main=$(debian_mirror bookworm) security=$(debian_mirror bookworm-security)
    [ -n "$main" ] || { say "The 32-bit tools come from Debian 12, which apt has no source for here"; exit 1; }
    echo "deb $options $main bookworm main"
    echo "deb $options ${security:-${main%/}-security} bookworm-security main"
}

# unpack_with_apt ARCHITECTURE FOLDER COMMAND PACKAGE…: unpacks what an apt would fetch on an empty machine of that kind.
unpack_with_apt() {
    local state=$scratch/apt-$1 folder=$2
    local apt=(apt-get -qq -y --download-only --no-install-recommends -o APT::Architecture="$1" -o APT::Architectures="$1"
        -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=1 -o Dir::Cache="$state" -o Dir::State="$state"
        -o Dir::State::status=/dev/null -o Dir::Etc::sourcelist="$state/sources.list" -o Dir::Etc::sourceparts=-)
    shift 2
    if [ ! -d "$state" ]; then
        mkdir -p "$state"/{lists,archives}/partial
        debian_sources > "$state/sources.list"
        "${apt[@]}" update
    fi
    (cd "$state/archives" && "${apt[@]}" "$@")
    mkdir -p "$folder"
    find "$state/archives" -name '*.deb' -print0 | xargs -0 -I {} dpkg-deb --extract {} "$folder"
    rm "$state"/archives/*.deb
}

# Sets i386_rustc: the usual compiler if it has the 32-bit standard library, and otherwise Debian's.
need_i386_toolchain() {
    need_packages gcc-i686-linux-gnu libc6-dev-i386-cross
    i386_rustc=rustc
    [ ! -d "$(rustc --print target-libdir --target $i386_triple)" ] || return 0
    local folder=$target/i386-rust
    i386_rustc=$folder/rustc
    [ ! -x "$i386_rustc" ] || return 0
    say "Fetching a Rust compiler for 32 bits"
    unpack_with_apt amd64 "$folder" install libstd-rust-web-dev
    unpack_with_apt amd64 "$folder" download rustc-web
    unpack_with_apt i386 "$folder" download libstd-rust-web-dev
    cat > "$i386_rustc" <<'END'
#!/bin/sh
usr=$(dirname "$0")/usr
LD_LIBRARY_PATH=$usr/lib/x86_64-linux-gnu exec "$usr/bin/rustc" --sysroot "$usr" "$@"
END
    chmod +x "$i386_rustc"
}

# build_for_i386 PROFILE FILE: builds the library, and strips it into FILE.
build_for_i386() {
    need_i386_toolchain
    say "Building for 32 bits"
    RUSTC=$i386_rustc CARGO_TARGET_I686_UNKNOWN_LINUX_GNU_LINKER=i686-linux-gnu-gcc \
        cargo build --locked --profile "$1" --package tachylite-api --target $i386_triple --target-dir "$target/i386"
    mkdir -p "$(dirname "$2")"
    i686-linux-gnu-strip -o "$2" "$target/i386/$i386_triple/$1/libtachylite.so"
}

# lavapipe, Xlib, and glvnd with no vendor.
need_i386_libraries() {
    [ ! -e "$i386_root/icd.json" ] || return 0
    say "Fetching 32-bit libraries"
    unpack_with_apt i386 "$i386_root" install mesa-vulkan-drivers libvulkan1 libx11-6 libx11-xcb1
    unpack_with_apt i386 "$i386_root" download libglvnd0 libgl1 libglx0 libegl1
    describe_driver libvulkan_lvp.so > "$i386_root/icd.json"
}

# compile_for_i386 SOURCE PROGRAM: links it to the unpacked libraries, down to their dynamic linker.
compile_for_i386() {
    need_packages libx11-dev libgl-dev libegl-dev
    need_i386_libraries
    i686-linux-gnu-gcc -Wall -Werror -idirafter /usr/include "$1" -o "$2" \
        "$i386_root"/usr/lib/i386-linux-gnu/lib{GL.so.1,EGL.so.1,X11.so.6} -Wl,-rpath-link="$i386_libraries" \
        -Wl,--dynamic-linker="$i386_root/lib/i386-linux-gnu/ld-linux.so.2"
}

# with_i386_libraries COMMAND…: lets the 32-bit programs among these find them, and lavapipe.
with_i386_libraries() {
    LD_LIBRARY_PATH=${LD_LIBRARY_PATH:+$LD_LIBRARY_PATH:}$i386_libraries VK_ICD_FILENAMES=$i386_root/icd.json "$@"
}
