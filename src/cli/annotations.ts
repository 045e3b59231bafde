// Findings for other programs. They name files from the top of the repository.
import { packageVersion } from '../package.js';
import { RULES } from '../rules/all.js';
import { totals, type Finding } from '../rules/finding.js';

function textOf({ commit, message }: Finding): string {
  return commit ? `In commit ${commit.slice(0, 7)}: ${message}` : message;
}

export function githubAnnotations(findings: readonly Finding[], prefix: string): string {
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
  const property = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);
  const lines = findings.map((finding) => {
    const { severity, path, line, column, rule } = finding;
    return `::${severity} file=${property(prefix + path)},line=${line},col=${column},title=${property(rule)}::${data(textOf(finding))}`;
  });
  return [...lines, `${totals(findings)}.`].join('\n');
}

export function sarifLog(findings: readonly Finding[], prefix: string): string {
  const rules = RULES.map(({ id, summary, why, severity }) => ({
    id,
    shortDescription: { text: summary },
    fullDescription: { text: why },
    defaultConfiguration: { level: severity },
  }));
  const results = findings.map((finding) => {
    const artifactLocation = {
      uri: (prefix + finding.path).split('/').map(encodeURIComponent).join('/'),
    };
    const region = { startLine: finding.line, startColumn: finding.column };
    return {
      ruleId: finding.rule,
      ruleIndex: rules.findIndex(({ id }) => id === finding.rule),
      level: finding.severity,
      message: { text: textOf(finding) },
      locations: [{ physicalLocation: { artifactLocation, region } }],
    };
  });
  const run = {
    tool: { driver: { name: 'vault-tools', version: packageVersion(), rules } },
    columnKind: 'utf16CodeUnits',
    results,
  };
  return JSON.stringify(
    { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] },
    undefined,
    2,
  );
}
