# This file is protected: a person commits a change with VAULT_ALLOW_PROTECTED=1 git commit.
version: 1

# Files that lint and query pass over, written as in .gitignore.
ignore: []

# Whose overrides count in CI and on a server: user names at the git host, SSH public keys, or
# OpenPGP fingerprints.
maintainers: []

# Any rule can be error, warning or off. `vault-tools lint --explain RULE` shows its options.
rules:
  SR-001: { severity: warning, max: 1 }
  SR-002: { severity: warning, min: 0, max: 150 }
  SR-003: { severity: warning, min: 3 }
  SR-004:
    severity: warning
    medium_source: 2000
    long_source: 10000
    short_min: 100
    short_max: 500
    medium_max: 2000
    long_max: 5000
  SR-005: warning
  SR-006: { severity: warning, sections: [Context, Decision, Consequences] }
  SR-007: { severity: warning, days: 7 }
  SR-008:
    severity: warning
    days: 30
    types: {} # for example { source: 365 }
    tags: {} # for example { domain/security: 14 }
    exempt: [archived, deprecated]
  SR-009: { severity: warning, high: 2, medium: 1 }
  SR-010: warning
  broken-link: warning
  orphan: warning
  unapproved-tag: warning

# Personal data by folder: allow, warn, redact or reject. memory/facts redacts, and the rest allow.
# personal_data: { wiki: warn }

# How long facts live and weigh, and each actor's own default and roles.
# facts: { ttl: 180d, max_ttl: 1y, half_life: 30d, archive_after: 7d, remove_after: 30d }
# actors: { support-bot: { ttl: 30d, roles: [support] } }

# A vault with habits of its own can add `types`, `statuses` and `tags` (each a list), and
# `fields`, which gives its names for standard properties, as in { updated: last_updated }.
