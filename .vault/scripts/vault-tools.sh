#!/usr/bin/env bash
# Finds Node and vault-tools, and runs the tool on this vault. Desktop git clients start hooks
# with a short PATH, so this needs only git and the built-ins of bash 3.2. Every hook waits for
# it, so it starts no subshell that it can do without.

case "$0" in */*) here=${0%/*} ;; *) here=. ;; esac
case "$here" in /*) root=$here ;; *) root=$PWD/${here#./} ;; esac
root=${root%/.vault/scripts} root=${root%/.vault/hooks/../scripts}
case "$root/" in
  / | */./* | */../* | */scripts/ | *:*) root=$(CDPATH='' cd -- "$here/../.." && pwd) || exit 2 ;;
esac

# `vault-tools init-hooks` records both in the clone's own config.
recorded_node='' recorded_cli=''
while read -r key value; do
  case "$key" in
    vault-tools.node) recorded_node=$value ;;
    vault-tools.cli) recorded_cli=$value ;;
  esac
done <<END
$(exec git -C "$root" config --get-regexp '^vault-tools[.]' 2>/dev/null)
END

is_usable_node() {
  [ -f "$1" ] && [ -x "$1" ] || return 1
  [ "$1" -ef "$recorded_node" ] && return 0
  case $("$1" --version 2>/dev/null) in v[2-9][0-9].* | v[1-9][0-9][0-9].*) return 0 ;; esac
  return 1
}

node='' on_path='' rest=$PATH:
while [ -n "$rest" ] && ! [ -f "$on_path" -a -x "$on_path" ]; do
  on_path=${rest%%:*}/node rest=${rest#*:}
done
for candidate in "$on_path" "$recorded_node" \
  /opt/homebrew/bin/node /usr/local/bin/node /usr/bin/node "$HOME"/.volta/bin/node \
  "${NVM_DIR:-$HOME/.nvm}"/versions/node/*/bin/node "$HOME"/.asdf/installs/nodejs/*/bin/node \
  "$HOME"/.local/share/mise/installs/node/*/bin/node \
  "$HOME"/.local/share/fnm/aliases/default/bin/node '/c/Program Files/nodejs/node.exe'; do
  if is_usable_node "$candidate"; then
    node=$candidate
    break
  fi
done
if [ -z "$node" ]; then
  echo 'vault-tools: Node 20 or later was not found, so nothing could be checked.' >&2
  echo 'Install it, then run `vault-tools init-hooks` in a terminal to record where it is.' >&2
  exit 2
fi

export VAULT_TOOLS_ROOT=$root
[ -f "$root/dist/cli.cjs" ] && [ -f "$root/package.json" ] &&
  case $(<"$root/package.json") in *'"name": "vault-tools"'*) exec "$node" "$root/dist/cli.cjs" "$@" ;; esac

folder=$root
while [ -n "$folder" ]; do
  cli=$folder/node_modules/vault-tools/dist/cli.cjs
  [ -f "$cli" ] && exec "$node" "$cli" "$@"
  [ -e "$folder/.git" ] && break
  folder=${folder%/*}
done
for cli in "$recorded_cli" "${node%/*}"/{../lib/,}node_modules/vault-tools/dist/cli.cjs; do
  [ -f "$cli" ] && exec "$node" "$cli" "$@"
done
PATH=${node%/*}:$PATH
command -v vault-tools >/dev/null && exec vault-tools "$@"

echo 'vault-tools: the tool was not found, so nothing could be checked.' >&2
echo 'Install the vault-tools package, then run `vault-tools init-hooks` in this vault.' >&2
exit 2
