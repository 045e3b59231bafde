// What a shell needs to know of a vault in order to describe it to a client.
import { defineOperation } from './operation.js';

export interface Vocabulary {
  types: string[];
  statuses: string[];
  /** In Markdown: the rules that are on, and the approved tags. */
  rules: string;
}

export const vocabulary = defineOperation({
  name: 'vocabulary',
  summary: "Give the vault's types, statuses, rules and tags",
  example: '',
  writes: false,
  unrecorded: true,
  input: {},
  async run({ workspace }): Promise<Vocabulary> {
    const [{ policy }, { activeRules }, { schemaFor }] = await Promise.all([
      workspace.view(),
      import('../rules/settings.js'),
      import('../vault/page-types.js'),
    ]);
    const types = [...policy.types.keys()].sort();
    const statuses = types.flatMap(
      (type) => schemaFor(policy, type, true).properties?.status?.enum ?? [],
    );
    const rules = activeRules(policy).map(
      ({ rule, severity }) => `- ${rule.id} (${severity}): ${rule.summary}`,
    );
    const lines = [
      '# Rules\n\nAn error blocks a commit. `lint` explains any of them.\n',
      ...rules,
      `\n## Page types\n\n${types.join(', ')}`,
      `\n## Approved tags\n\n${policy.taxonomy.tags.join(', ')}`,
    ];
    return { types, statuses: [...new Set(statuses.map(String))], rules: lines.join('\n') };
  },
});
