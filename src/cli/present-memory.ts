import { oneLine, plural } from '../markdown/words.js';
import type { Result } from '../operations/all.js';
import { writtenText } from './present-upkeep.js';
import { aligned, styled } from './terminal.js';

function cutText({ results, total }: { results: unknown[]; total: number }): string[] {
  return total > results.length
    ? [styled('dim', `${total - results.length} more; --limit shows them.`)]
    : [];
}

export function filedText(result: Result<'learn' | 'lesson'>): string {
  const similar = result.similar.map(
    ({ path, title }) => `See also ${oneLine(`${path}: ${title}`)}`,
  );
  return [
    ...similar,
    writtenText(result, `Filed ${result.path}`, `${result.path} has this lesson already.`),
  ].join('\n');
}

export function skillsText(result: Result<'skillRecall'>): string {
  const blocks = result.results.map(
    ({ id, path, description, steps, inputs, dependsOn, uses, confidence }) => {
      const marks = [path, confidence && `${confidence} confidence`, plural(uses, 'use')]
        .filter(Boolean)
        .join(', ');
      const lines = [
        description,
        ...(inputs.length > 0 ? [`Needs: ${inputs.join('; ')}`] : []),
        ...(dependsOn.length > 0 ? [`Builds on: ${dependsOn.join(', ')}`] : []),
      ];
      return [
        `${styled('bold', oneLine(id))}  ${styled('dim', oneLine(marks))}`,
        ...lines.map(oneLine),
        ...steps.map((step, at) => `${at + 1}. ${step.replaceAll('\n', '\n     ')}`),
      ].join('\n  ');
    },
  );
  return [...blocks, ...cutText(result)].join('\n\n') || 'No skill fits.';
}

export function importText(result: Result<'skillImport'>): string {
  const taken = result.results.filter(({ action }) => action === 'added' || action === 'replaced');
  const rows = aligned(result.results.map(({ id, action }) => [oneLine(id), action]));
  return `${rows}\n${writtenText(result, `Imported ${plural(taken.length, 'skill')}`, 'Nothing was imported.')}`.trim();
}

export function precedentsText(result: Result<'tracePrecedent'>): string {
  const blocks = result.results.map(
    ({ id, title, decision, date, category, actor, outcome, deviation, stale, inputs }) => {
      const marks = [date, category, actor, outcome, deviation && 'deviation']
        .filter(Boolean)
        .join(', ');
      const head = `${styled('bold', oneLine(id))}  ${styled('dim', oneLine(marks))}${stale ? `  ${styled('yellow', 'stale')}` : ''}`;
      const changed = inputs
        .filter((input) => input.stale)
        .flatMap(({ path, role, diff }) => [
          oneLine(`Changed since: ${path} (${role})`),
          ...(diff?.trimEnd().split('\n') ?? []),
        ]);
      return [head, oneLine(title), oneLine(`Decided: ${decision}`), ...changed].join('\n  ');
    },
  );
  return [...blocks, ...cutText(result)].join('\n\n') || 'No decision matches.';
}

export function identityText({ results }: Result<'identityShow'>): string {
  const blocks = results.map(
    ({ scope, name, text }) => `${styled('bold', oneLine(`${scope}: ${name}`))}\n${text}`,
  );
  return blocks.join('\n\n') || 'No identity is set. `vault-tools identity set` writes one.';
}
