# shellcheck shell=bash
# What each tool needs from Debian or Ubuntu, and installing what is missing. @ stands for
# PostgreSQL's major version.

declare -A package_lists=(
    [build]='make g++ postgresql-@ postgresql-server-dev-@'
    [gis]='postgresql-@-postgis-3 postgresql-@-pgrouting'
    [import]='libosmium2-dev libpq-dev libexpat1-dev zlib1g-dev libbz2-dev'
    [python]='python3 python3-psycopg'
    [web]='libjs-leaflet python3-psycopg-pool'
    [core]='cmake make g++ clang libclang-rt-dev libgtest-dev librapidcheck-dev libbenchmark-dev'
    [live]='git binutils python3-pytest gdal-bin osmium-tool postgresql-@-plproxy'
    [browser]='chromium chromium-driver python3-selenium'
    [drivers]='default-jdk-headless libpostgresql-jdbc-java nodejs'
    [lint]='git clang-format clang-tidy shellcheck flake8 mypy python3-psycopg-pool'
    [bench]='python3-matplotlib python3-scipy python3-tqdm python3-pyosmium'
    [peers]='osm2pgrouting osmium-tool time'
    [valgrind]='valgrind'
    [chroot]='git rsync debootstrap debian-archive-keyring'
    [deb]='git build-essential debhelper postgresql-server-dev-all lintian'
)

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# One broken source should not stop what the others can give.
update_package_lists() {
    as_root apt-get -qq -o DPkg::Lock::Timeout=300 update </dev/null >&2 || true
}

# The version that PG_CONFIG names, else the newest installed server, else the distribution's.
pg_major() {
    local newest
    if [[ -n ${PG_CONFIG:-} ]]; then
        "$PG_CONFIG" --version | grep -oE '[0-9]+' | head -n 1
    elif newest=$(compgen -G '/usr/lib/postgresql/*/bin/postgres' | sort -V | tail -n 1) && [[ -n $newest ]]; then
        cut -d / -f 5 <<<"$newest"
    else
        update_package_lists
        apt-cache depends postgresql | grep -oE 'postgresql-[0-9]+' | grep -oE '[0-9]+' | head -n 1
    fi
}

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# Installs the named lists, and exports PG_CONFIG.
need_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This needs Debian or Ubuntu. Elsewhere, use make, make install and make installcheck." >&2
        return 1
    fi
    local major list package missing=()
    major=$(pg_major)
    for list; do
        for package in ${package_lists[$list]//@/$major}; do
            is_installed "$package" || missing+=("$package")
        done
    done
    export PG_CONFIG=${PG_CONFIG:-/usr/lib/postgresql/$major/bin/pg_config}
    ((${#missing[@]} > 0)) || return 0

    echo "Installing ${missing[*]}" >&2
    update_package_lists
    as_root bash "$(dirname "${BASH_SOURCE[0]}")/apt-install.sh" "${missing[@]}" </dev/null >/dev/null
}

# Usage: unpack_packages FOLDER PACKAGE...
# Puts their files in a folder, unless it exists, without installing them or what they depend on.
unpack_packages() {
    local folder=$1 package
    shift
    [[ ! -d $folder ]] || return 0
    update_package_lists
    mkdir -p "$folder.part"
    env -C "$folder.part" apt-get -qq download "$@" || return
    for package in "$folder.part"/*.deb; do
        dpkg-deb -x "$package" "$folder.part" || return
    done
    mv "$folder.part" "$folder"
}
