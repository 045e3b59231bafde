// The `access` section of config.yaml.
import type { Schema } from '../schema.js';

export const BUILT_IN_ROLES = ['reader', 'writer', 'admin'];
export const RULE_KINDS = ['read', 'write', 'deny', 'deny_write'] as const;

/** Each list holds patterns as in .gitignore, and tags as `tag:prefix/value`. */
export type Grant = Partial<Record<(typeof RULE_KINDS)[number], string[]>> & {
  name: string;
  /** The roles whose rules it has too. */
  roles: string[];
  /** Of a group. */
  members?: string[];
};

export interface AccessSettings {
  teamMode: boolean;
  roles: Grant[];
  groups: Grant[];
}

const LIST: Schema = { type: ['array', 'string', 'null'], items: { type: 'string' } };

function grants(...more: string[]): Schema {
  const properties = Object.fromEntries([...RULE_KINDS, ...more].map((key) => [key, LIST]));
  return {
    type: ['object', 'null'],
    additionalProperties: { type: ['object', 'null'], additionalProperties: false, properties },
  };
}

export const ACCESS_SCHEMA: Schema = {
  type: ['object', 'null'],
  additionalProperties: false,
  properties: {
    team_mode: { type: 'boolean' },
    roles: grants('extends'),
    groups: grants('members', 'roles'),
  },
};

type WrittenGrants = Record<string, Record<string, string[] | string | null> | null> | null;

export interface WrittenAccess {
  team_mode?: boolean;
  roles?: WrittenGrants;
  groups?: WrittenGrants;
}

/** A rule that would silently do nothing is refused, because it may be the one that hides something. */
export function readAccess(
  written: WrittenAccess | null | undefined,
  refuse: (path: string[], complaint: string) => never,
): AccessSettings {
  const known = [
    ...BUILT_IN_ROLES,
    ...Object.keys(written?.roles ?? {}).map((name) => name.toLowerCase()),
  ];
  const read = (section: 'roles' | 'groups'): Grant[] =>
    Object.entries(written?.[section] ?? {}).map(([name, own]) => {
      const lists = Object.entries(own ?? {}).map(
        ([key, list]) => [key, [list ?? []].flat().map((one) => one.trim())] as const,
      );
      for (const [key, list] of lists) {
        const place = ['access', section, name, key];
        if (
          /^(extends|roles)$/.test(key) &&
          list.some((role) => !known.includes(role.toLowerCase()))
        )
          refuse(place, `among the roles: ${[...new Set(known)].join(', ')}`);
        if (list.some((one) => /^(!|(tag:|#)?$|(?!tag:)\w+ ?:)|\{(?!user\})[^,}]*\}/.test(one)))
          refuse(
            place,
            'a list of paths, patterns and `tag:` entries, with no `!` and no placeholder but {user}',
          );
      }
      const { extends: bases, roles = bases ?? [], ...rules } = Object.fromEntries(lists);
      return { ...rules, name: name.toLowerCase(), roles: roles.map((role) => role.toLowerCase()) };
    });
  return { teamMode: written?.team_mode ?? false, roles: read('roles'), groups: read('groups') };
}
