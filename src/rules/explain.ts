import { RULES } from './all.js';
import { runExample } from './examples.js';
import { OVERRIDES } from './overrides.js';
import type { Rule } from './rule.js';

/** A rule in Markdown, with the messages that its examples really give. */
export async function explain(rule: Rule): Promise<string> {
  const options = Object.entries(rule.options ?? {}).map(
    ([name, value]) => `\`${name}: ${JSON.stringify(value)}\``,
  );
  const facts = [
    `Severity: ${rule.severity}.`,
    options.length > 0 && `Options: ${options.join(', ')}.`,
    rule.override && `Override: \`${OVERRIDES[rule.override]}=1\`.`,
    rule.optIn && 'Off unless the config or `lint --rule` asks for it.',
    rule.fullLintOnly && 'Checked by a full lint, not by the hook.',
  ];
  const reported: string[] = [];
  for (const example of rule.examples.invalid) {
    const [first] = await runExample(rule, example);
    const fixable = first?.fix ? ' (`lint --fix` mends it)' : '';
    reported.push(`- ${example.name}${fixable}: \`\` ${first?.message ?? ''} \`\``);
  }
  return [
    `## ${rule.id}`,
    `${rule.summary} ${rule.why}`,
    facts.filter(Boolean).join(' '),
    `Accepted: ${rule.examples.valid.map(({ name }) => name).join('; ')}.`,
    `Reported:\n\n${reported.join('\n')}\n`,
  ].join('\n\n');
}

/** The generated pages of .vault/rules/, by path. */
export async function rulePages(): Promise<Record<string, string>> {
  const page = async (title: string, lead: string, severity: Rule['severity']): Promise<string> => {
    const sections = await Promise.all(
      RULES.filter((rule) => rule.severity === severity).map(explain),
    );
    const note =
      'Generated from the rules themselves. Severities and options are set in `.vault/config.yaml`.';
    return [`# ${title}\n\n${lead} ${note}\n`, ...sections].join('\n');
  };
  return {
    '.vault/rules/hard-rules.md': await page(
      'Hard rules',
      'These are errors: a commit that introduces one is refused.',
      'error',
    ),
    '.vault/rules/soft-rules.md': await page(
      'Soft rules',
      'These are warnings: they never stop a commit.',
      'warning',
    ),
  };
}
