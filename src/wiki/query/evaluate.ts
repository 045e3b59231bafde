import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { VaultError } from '../../errors.js';
import { decode } from '../../markdown/encoding.js';
import { readSettingsFile } from '../../vault/config.js';
import type { Origin } from '../../vault/reference.js';
import type { Workspace } from '../../vault/workspace.js';
import { locateFile } from '../ingest/source-file.js';
import type { Blend } from './meaning.js';
import { Searcher } from './searcher.js';
import { readSuite } from './suite.js';

const METRICS = ['precision', 'recall', 'mrr', 'ndcg'] as const;
/** A fall smaller than this is rounding. */
const TOLERANCE = 0.001;

type Metrics = Record<(typeof METRICS)[number], number>;

export interface EvalRequest extends Blend {
  suite: string;
  limit?: number;
  raw?: boolean;
  baseline?: string;
  save?: boolean;
}

export interface Evaluation extends Metrics {
  cases: number;
  limit: number;
  mode: string;
  /** In milliseconds, with the index ready. */
  latency: { median: number; p95: number };
  results: (Metrics & { query: string; found: string[] })[];
  /** The file that was compared with, or saved. */
  baseline?: string;
  regressions: { metric: string; was: number; now: number }[];
}

/** With binary relevance, at a cut-off of `limit`. */
function metricsOf(
  found: readonly string[],
  relevant: ReadonlySet<string>,
  limit: number,
): Metrics {
  const ranks = found.flatMap((path, at) => (relevant.has(path) ? at + 1 : []));
  const gain = (places: number[]): number =>
    places.reduce((sum, rank) => sum + 1 / Math.log2(rank + 1), 0);
  const ideal = gain(Array.from({ length: Math.min(relevant.size, limit) }, (_, at) => at + 1));
  return {
    precision: ranks.length / limit,
    recall: ranks.length / (relevant.size || 1),
    mrr: 1 / (ranks[0] ?? Infinity),
    ndcg: gain(ranks) / (ideal || 1),
  };
}

/** Its questions are not logged. */
export async function evaluate(
  workspace: Workspace,
  origin: Origin,
  request: EvalRequest,
): Promise<Evaluation> {
  const { limit = 10, alpha, fusion, raw } = request;
  const view = await workspace.view();
  const file = locateFile(origin, request.suite);
  const cases = await readSuite(view, origin, file, (notice) => workspace.notify(notice));
  await new Searcher(workspace, view).withCorpus({ raw }, () => Promise.resolve());

  const notices = workspace.notices.length;
  const progress = workspace.progress('Asking');
  const [results, times, modes] = [[] as Evaluation['results'], [] as number[], new Set<string>()];
  for (const { query, relevant } of cases) {
    const start = performance.now();
    const { hits, mode } = await new Searcher(workspace, view).search({
      text: query,
      limit,
      mode: request.mode,
      alpha,
      fusion,
      raw,
    });
    times.push(performance.now() - start);
    const found = hits.slice(0, limit).map(({ page }) => page.path);
    progress(results.push({ query, found, ...metricsOf(found, relevant, limit) }), cases.length);
    modes.add(mode);
  }
  workspace.notify(
    ...workspace.notices.splice(notices).filter((notice) => !notice.endsWith('stood in.')),
  );
  const mean = (metric: keyof Metrics): number =>
    Number((results.reduce((sum, one) => sum + one[metric], 0) / results.length).toFixed(4));
  const metrics = Object.fromEntries(METRICS.map((metric) => [metric, mean(metric)])) as Metrics;
  const quantile = (share: number): number =>
    Number((times.toSorted((a, b) => a - b)[Math.floor(times.length * share)] ?? 0).toFixed(1));
  const summary = { cases: cases.length, limit, mode: [...modes].join(', '), ...metrics };
  const baseline =
    request.baseline === undefined
      ? file.replace(/(\.ya?ml)?$/i, '.baseline.json')
      : resolve(origin.cwd, request.baseline);
  if (request.save) writeFileSync(baseline, `${JSON.stringify(summary, undefined, 2)}\n`);
  const known = existsSync(baseline);
  if (!known && request.baseline !== undefined)
    throw new VaultError('not_found', `There is no baseline ${baseline}. --save writes one.`);
  const regressions = known ? regressionsFrom(workspace, baseline, summary) : [];
  return {
    ...summary,
    latency: { median: quantile(0.5), p95: quantile(0.95) },
    results,
    ...(known && { baseline }),
    regressions,
  };
}

function regressionsFrom(
  workspace: Workspace,
  file: string,
  now: Metrics & { limit: number; mode?: string },
): Evaluation['regressions'] {
  const names = [...METRICS, 'limit'];
  const schema = {
    type: 'object',
    required: names,
    properties: Object.fromEntries(names.map((name) => [name, { type: 'number' }])),
  };
  const was = readSettingsFile(file, decode(readFileSync(file)).text, schema).value as typeof now;
  if (was.limit !== now.limit)
    throw new VaultError(
      'invalid_input',
      `${file} was measured with --limit ${was.limit}. Use that, or --save a new one.`,
    );
  if (was.mode !== undefined && was.mode !== now.mode)
    workspace.notify(
      `The baseline was measured by ${was.mode}, and this run by ${now.mode ?? ''}.`,
    );
  return METRICS.filter((metric) => now[metric] < was[metric] - TOLERANCE).map((metric) => ({
    metric,
    was: was[metric],
    now: now[metric],
  }));
}
