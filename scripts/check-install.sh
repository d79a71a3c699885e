#!/usr/bin/env bash
# Installs the package into new projects, from a tarball and from a git URL (the last commit),
# and uses it there as ES modules, CommonJS, TypeScript and a command.
#
# The install from git takes this checkout's build if the commit has the same sources, and otherwise
# compiles its own. With --compile it always does, as it does for a user.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if [[ ${1-} == --compile ]]; then unset NMF_BUILT_CHECKOUT; else export NMF_BUILT_CHECKOUT=$root; fi

(cd "$root" && npm pack --silent --pack-destination "$work" >/dev/null)

for source in "$work"/*.tgz "git+file://$root"; do
  cd "$(mktemp -d -p "$work")"
  echo '{ "private": true }' >package.json
  npm install --silent --prefer-offline "$source"

  printf '1,2,3\n2,4,6\n' >data.csv
  cat >use.mts <<'END'
import { factorize } from 'tfjs-nmf';
import { readMatrix } from 'tfjs-nmf/node';

readMatrix('data.csv').then(async ({ matrix }) => {
  const { cost, kernels, threads } = await factorize(matrix, { rank: 1, threads: 2 });
  if (!(cost < 1e-4 && kernels === 'fused' && threads === 2)) throw new Error(`Got ${cost}`);
});
END
  cp use.mts use.cts
  "$root/node_modules/.bin/tsc" --strict --skipLibCheck --module node16 use.mts use.cts
  node --unhandled-rejections=strict use.mjs
  node --unhandled-rejections=strict use.cjs
  npx --no tfjs-nmf fit data.csv --rank 1 --out out
  test -s out/W.csv -a -s out/H.csv
  echo "Works when installed from ${source##*/}"
done
