# Judges every commit as the hook would, including those made with --no-verify.
name: vault

on:
  push:
  pull_request:

permissions:
  contents: read

env:
  VAULT_FOLDER: .

jobs:
  lint:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Install vault-tools
        env:
          # A repository variable: the git URL, tarball URL or npm name to install the tool from.
          PACKAGE: ${{ vars.VAULT_TOOLS_PACKAGE }}
        run: |
          if [ -n "$PACKAGE" ]; then
            npm install --prefix "$RUNNER_TEMP/vault-tools" "$PACKAGE"
            git config vault-tools.cli "$RUNNER_TEMP/vault-tools/node_modules/vault-tools/dist/cli.cjs"
          elif grep -qs '"vault-tools"' package.json; then
            npm ci
          else
            echo '::error::Set the repository variable VAULT_TOOLS_PACKAGE, or add vault-tools to package.json.'
            exit 1
          fi
      - name: Judge each commit
        env:
          FROM: ${{ github.event.pull_request.base.sha || github.event.before }}
          TO: ${{ github.event.pull_request.head.sha || github.sha }}
          MAIN: origin/${{ github.event.repository.default_branch }}
        run: |
          # A new branch has no earlier tip, and a forced push leaves it behind. Then the main
          # branch is the base, or, for the main branch itself, the start of history.
          if ! git cat-file -e "$FROM^{commit}" 2>/dev/null; then
            FROM=$MAIN
            [ "origin/$GITHUB_REF_NAME" != "$MAIN" ] || FROM=0000000
          fi
          bash "$VAULT_FOLDER/.vault/scripts/vault-tools.sh" lint --range "$FROM..$TO" --format github
