- id: vault-lint
  name: Lint the vault
  description: Refuses a commit that breaks one of the vault's hard rules.
  entry: vault-tools lint --staged
  language: node
  pass_filenames: false
  always_run: true
  stages: [pre-commit, pre-merge-commit]
  minimum_pre_commit_version: 3.2.0
