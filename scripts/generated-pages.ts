import { argumentOf, flagOf, summaryOf } from '../src/cli/arguments.js';
import { SERVICES } from '../src/cli/services.js';
import { OPERATIONS } from '../src/operations/all.js';
import { WRITE_FIELDS, type Fields } from '../src/operations/fields.js';
import type { Operation } from '../src/operations/operation.js';
import { rulePages } from '../src/rules/explain.js';

export async function generatedPages(): Promise<Record<string, string>> {
  return { ...(await rulePages()), 'docs/commands.md': commandsPage() };
}

function table(fields: Fields): string[] {
  const rows = Object.entries(fields).map(([name, field]) => {
    const typed = field.positional ? argumentOf(field) : flagOf(name, field);
    return `| \`${typed}\` | \`${name}${field.negated ? ': false' : ''}\` | ${summaryOf(field)} |`;
  });
  const head = ['| Command line | Library | Meaning |', '| --- | --- | --- |'];
  return rows.length > 0 ? [[...head, ...rows].join('\n')] : [];
}

function commandsPage(): string {
  const services = Object.values(SERVICES).map((one) => ['', one as Operation] as const);
  const sections = [...Object.entries<Operation>(OPERATIONS), ...services]
    .filter(([, { internal }]) => !internal)
    .flatMap(([method, operation]) => {
      const { name, summary, example, input } = operation;
      const own = Object.entries(input).filter(([key]) => !(key in WRITE_FIELDS));
      return [
        `## ${name}`,
        `${summary}.${'dryRun' in input ? ' Can write.' : ''}${method && ` Library: \`vault.${method}()\`.`}`,
        `\`\`\`sh\nvault-tools ${example}\n\`\`\``,
        ...table(Object.fromEntries(own)),
      ];
    });
  const lead = [
    '# Commands',
    'Generated from the operations by `npm run generate`. Every command takes `-C DIR`, `--vault NAME` and `--json`, and `lint` also takes `--format text|json|sarif|github`. [Results and errors](library.md) are the same on the command line and in the library.',
    'Commands that can write also take:',
    ...table(WRITE_FIELDS),
  ];
  return `${[...lead, ...sections].join('\n\n')}\n`;
}
