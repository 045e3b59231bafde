// A pipeline says which tasks to take, and in what order. It holds no command, so it may be kept in a vault.
import { readFileSync } from 'node:fs';
import { VaultError } from '../errors.js';
import { decodeTelling } from '../markdown/encoding.js';
import { nameKey } from '../markdown/words.js';
import { readSettingsFile } from '../vault/config.js';
import { statOf } from '../vault/disk.js';
import { realPath } from '../vault/locate.js';
import { didYouMean } from '../vault/nearest.js';
import { configError } from '../vault/policy.js';

export interface Stage {
  name: string;
  vault?: string;
  epic?: string;
  tag?: string[];
  after: string[];
}

type Word = string | number;
const WORD = { type: ['string', 'number'] };
const WORDS = { type: ['array', 'string', 'number', 'null'], items: WORD };
const STAGE = {
  type: 'object',
  additionalProperties: false,
  properties: { name: WORD, vault: { type: 'string' }, epic: WORD, tag: WORDS, after: WORDS },
};
const PIPELINE = {
  type: 'object',
  required: ['stages'],
  additionalProperties: false,
  properties: { name: WORD, stages: { type: 'array', items: STAGE } },
};

/** Each stage comes after those that it waits for. */
export function readPipeline(file: string, notify: (notice: string) => void): Stage[] {
  if (!statOf(realPath(file))?.isFile())
    throw new VaultError('not_found', `There is no file ${file}.`);
  const text = decodeTelling(readFileSync(file), file, notify);
  const { value, lineOf } = readSettingsFile(file, text, PIPELINE);
  const written = (
    value as {
      stages: {
        name?: Word;
        vault?: string;
        epic?: Word;
        tag?: Word | Word[];
        after?: Word | Word[];
      }[];
    }
  ).stages;
  const words = (list?: Word | Word[]): string[] => [list ?? []].flat().map(String);
  const stages = written.map(({ name, vault, epic, tag, after }): Stage => ({
    name: String(name ?? epic ?? vault ?? ''),
    vault,
    epic: epic?.toString(),
    tag: words(tag),
    after: words(after),
  }));
  const names = stages.map(({ name }) => name);
  for (const stage of stages)
    stage.after = stage.after.map(
      (typed) => names.find((name) => nameKey(name) === nameKey(typed)) ?? typed,
    );
  const ordered = new Set<Stage>();
  const visit = (stage: Stage, way: readonly string[]): void => {
    const refuse = (message: string): never => {
      throw configError(file, lineOf(['stages', String(stages.indexOf(stage))]), message);
    };
    const { name } = stage;
    if (name === '' || names.indexOf(name) !== stages.indexOf(stage))
      refuse('Each stage needs a `name` of its own.');
    if (way.includes(name))
      refuse(
        `These stages wait for each other: ${[...way.slice(way.indexOf(name)), name].join(' → ')}.`,
      );
    for (const earlier of ordered.has(stage) ? [] : stage.after)
      visit(
        stages[names.indexOf(earlier)] ??
          refuse(`\`after\` names "${earlier}", which is no stage.${didYouMean(earlier, names)}`),
        [...way, name],
      );
    ordered.add(stage);
  };
  for (const stage of stages) visit(stage, []);
  return [...ordered];
}
