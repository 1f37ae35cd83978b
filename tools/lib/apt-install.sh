# shellcheck shell=bash
# Usage, as root: bash apt-install.sh PACKAGE...
#
# Debian's PostgreSQL packages create a cluster, and start or restart those that exist. This
# installs with both turned off, and then puts the machine's configuration back as it was.
set -euo pipefail

export DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1
temporary=()
trap 'rm -f "${temporary[@]}"' EXIT

# Writes standard input to a file for the length of this script, unless the file exists.
write_temporary() {
    [[ -e $2 || -L $2 ]] && return
    temporary+=("$2")
    install -D -m "$1" /dev/stdin "$2"
}

write_temporary 755 /usr/sbin/policy-rc.d <<'POLICY'
#!/bin/sh
case "$*" in *postgresql*) exit 101 ;; esac
POLICY
write_temporary 644 /etc/postgresql-common/createcluster.d/kdsp.conf <<<'create_main_cluster = off'

apt-get -qq -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0 install -y --no-install-recommends --no-upgrade "$@"
