# shellcheck shell=bash
# Shared by the other scripts. Sourcing it moves to the project's root.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

has() { command -v "$1" >/dev/null; }

# Installs Debian packages, or says which are needed.
install_packages() {
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  if ! has apt-get || ! has "${as_root[0]:-true}"; then
    echo "Please install: $*" >&2
    return 1
  fi
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" >&2
}

prepare_node() {
  has npm || install_packages nodejs npm
  [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --no-audit --no-fund
}

prepare_chromium() {
  [[ -n ${CHROMIUM:-} ]] || has chromium || install_packages chromium
  [[ -n $(fc-list :lang=ja 2>/dev/null) ]] || install_packages fontconfig fonts-noto-cjk
}
