# shellcheck shell=bash
# Sourced by the other scripts: goes to the repository's root, and installs what a fresh Debian 12 with Rust lacks.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
scratch=$(mktemp -d)

# With the shell's own kill, since a minimal Debian has no other.
clean_up() {
    local job
    for job in $(jobs -p); do kill "$job" 2>/dev/null || true; done
    wait
    rm -rf "$scratch"
}
trap clean_up EXIT

say() { printf '\n== %s\n' "$*" >&2; }

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

update_package_lists() {
    [ -n "${lists_are_fresh:-}" ] || as_root apt-get update -qq
    lists_are_fresh=yes
}

is_installed() {
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

# Installs those of the named packages that are missing. None that we name is tied to one version of Mesa, so a Mesa
# from backports stays as it is.
need_packages() {
    if ! command -v apt-get >/dev/null; then
        say "This is not Debian, so make sure that you have the likes of: $*"
        return
    fi
    local package missing=()
    for package; do is_installed "$package" || missing+=("$package"); done
    [ ${#missing[@]} -gt 0 ] || return 0
    say "Installing ${missing[*]}"
    update_package_lists
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# unpack PACKAGE PATH FOLDER: takes one file from a Debian package, which is not installed.
unpack() {
    local folder
    folder=$(mktemp -d -p "$scratch")
    update_package_lists
    (cd "$folder" && apt-get download -qq -o APT::Sandbox::User=root "$1")
    dpkg-deb --fsys-tarfile "$folder"/*.deb | tar -x -C "$folder" ".$2"
    mkdir -p "$3"
    mv "$folder$2" "$3/"
}

# Debian's own validation layer is too old to see hazards between command buffers, but its Chromium carries a new one.
need_validation_layer() {
    local folder=$target/validation-layer library=libVkLayer_khronos_validation.so manifest=VkLayer_khronos_validation.json
    need_packages vulkan-validationlayers spirv-tools
    if [ ! -e "$folder/$manifest" ]; then
        say "Fetching a recent validation layer"
        unpack chromium-common "/usr/lib/chromium/$library" "$folder"
        sed "s|\"library_path\": *\"[^\"]*\"|\"library_path\": \"./$library\"|" \
            "/usr/share/vulkan/explicit_layer.d/$manifest" > "$folder/$manifest"
    fi
    export VK_LAYER_PATH=$folder
}

# Selects the system's lavapipe, unless the caller has chosen a driver.
use_lavapipe() {
    need_packages libvulkan1 mesa-vulkan-drivers
    local manifests=(/usr/share/vulkan/icd.d/lvp_icd*.json)
    export VK_ICD_FILENAMES=${VK_ICD_FILENAMES:-$(IFS=:; echo "${manifests[*]}")}
}

describe_driver() {
    printf '{"file_format_version": "1.0.0", "ICD": {"library_path": "%s", "api_version": "1.3.230"}}\n' "$1"
}

# Selects the lavapipe of Debian 12 itself, whichever Mesa is installed, so that results are alike on every machine.
use_stock_lavapipe() {
    local folder=$target/stock-lavapipe
    need_packages libvulkan1 mesa-vulkan-drivers libllvm15
    if [ ! -e "$folder/icd.json" ]; then
        say "Fetching Debian 12's lavapipe"
        update_package_lists
        local version
        version=$(apt-cache madison mesa-vulkan-drivers | awk '$3 ~ /^22\.3\./ && !found++ { print $3 }')
        unpack "mesa-vulkan-drivers=$version" "/usr/lib/$(cc -print-multiarch)/libvulkan_lvp.so" "$folder"
        describe_driver ./libvulkan_lvp.so > "$folder/icd.json"
    fi
    export VK_ICD_FILENAMES=$folder/icd.json
}

# start_x_server WIDTHxHEIGHT: sets DISPLAY to a private server, which keeps its screen in $scratch/Xvfb_screen0.
start_x_server() {
    need_packages xvfb libx11-xcb1
    mkfifo "$scratch/display"
    Xvfb -displayfd 3 -noreset -nolisten tcp -screen 0 "$1x24" -fbdir "$scratch" 3> "$scratch/display" 2>/dev/null &
    local number
    read -r number < "$scratch/display"
    export DISPLAY=:$number
}

# Rust needs a C toolchain to link.
need_packages gcc libc6-dev
