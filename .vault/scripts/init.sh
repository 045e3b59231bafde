#!/usr/bin/env bash
# Sets a fresh clone of this vault up: the same as `vault-tools init`.
exec bash "$(dirname "$0")/vault-tools.sh" init "$@"
