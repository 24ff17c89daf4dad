#!/usr/bin/env bash
# Holds a writable server on loopback against its own OpenAPI document. Arguments go to schemathesis.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
binaries=$(cd "${NEARKIN_BIN:-$here/../../target/release}" && pwd)
scratch=$(mktemp -d)
trap '[ -z "${server:-}" ] || { kill "$server"; wait; }; rm -rf "$scratch"' EXIT
cd "$scratch"

"$binaries/nearkin-index" add --index idx "$here/../../data/sample-wiki.xml"
export NEARKIN_TOKEN=only-for-this-test
mkfifo started
"$binaries/nearkin-query" serve --index idx --writable --listen 127.0.0.1:0 --json --quiet >started &
server=$!
url=$(head -n 1 started | grep -o 'http://[^"]*')

SCHEMATHESIS_HOOKS="$here/hooks.py" schemathesis --config-file "$here/schemathesis.toml" run "$url/openapi.json" \
    --header "Authorization: Bearer $NEARKIN_TOKEN" --checks all --seed 1 "${@:---max-examples=30}"
